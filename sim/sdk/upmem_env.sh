# Sets a shell up to build and run UPMEM projects on the simulator:
#
#     . "$(pimcc --sdk-path)/upmem_env.sh"
#
# shellcheck shell=sh disable=SC3028,SC2128

# Only bash and zsh tell a sourced file where it is.
if [ -n "${BASH_SOURCE-}" ]; then
    UPMEM_HOME=$(dirname "$(readlink -f "$BASH_SOURCE")")
elif [ -n "${ZSH_VERSION-}" ]; then
    UPMEM_HOME=$(dirname "$(readlink -f "$0")")
else
    UPMEM_HOME=$(pimcc --sdk-path)
fi
export UPMEM_HOME
export PATH="$UPMEM_HOME/bin:$PATH"
export LD_LIBRARY_PATH="$UPMEM_HOME/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
export PKG_CONFIG_PATH="$UPMEM_HOME/share/pkgconfig${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}"
