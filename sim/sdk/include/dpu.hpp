/* UPMEM's C++ host API, on dpu.h. Programs include it as <dpu>. */
#ifndef DPU_HPP
#define DPU_HPP

#include <algorithm>
#include <atomic>
#include <climits>
#include <cstdarg>
#include <cstring>
#include <functional>
#include <memory>
#include <ostream>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

#include "dpu_log.h"
#include "dpu_management.h"

namespace dpu
{

const unsigned ALLOCATE_ALL = DPU_ALLOCATE_ALL;

class DpuError : public std::runtime_error
{
  public:
    using std::runtime_error::runtime_error;
};

namespace detail
{

using Text = std::unique_ptr<char, void (*)(void *)>;

inline void check(dpu_error_t error)
{
    if (error == DPU_OK)
        return;
    Text text(dpu_error_to_string(error), free);
    throw DpuError(text ? text.get() : "out of memory");
}

inline get_block_t blocks_of(get_block_t blocks)
{
    return blocks;
}

template <class F> auto blocks_of(F &f) -> decltype(f(nullptr, 0u, 0u), get_block_t())
{
    auto call = [](sg_block_info *block, uint32_t dpu, uint32_t position, void *context) -> bool {
        return (*static_cast<F *>(context))(block, dpu, position);
    };
    return get_block_t{call, &f, sizeof f};
}

template <class F> using IfBlocks = decltype(blocks_of(std::declval<F &>()), 0);

} // namespace detail

class DpuSymbol
{
  public:
    DpuSymbol(unsigned address, unsigned size) : symbol{address, size}
    {
    }
    dpu_symbol_t symbol;
};

class DpuProgram
{
  public:
    DpuSymbol get(const std::string &name)
    {
        DpuSymbol found(0, 0);
        detail::check(dpu_get_symbol(program, name.c_str(), &found.symbol));
        return found;
    }
    dpu_program_t *program = nullptr;
};

/* Either way to name a variable, so that each transfer is written once. */
class DpuPlace
{
    friend class DpuSetOps;
    std::string name;
    dpu_symbol_t symbol{0, 0};

  public:
    DpuPlace(const char *text) : name(text)
    {
    }
    DpuPlace(const std::string &text) : name(text)
    {
    }
    DpuPlace(const DpuSymbol &known) : symbol(known.symbol)
    {
    }
};

/* The destination comes first. Sizes and offsets are in bytes. */
class DpuSetOps
{
    template <class T> using Buffers = std::vector<std::vector<T>>;
    static const unsigned WHOLE = UINT_MAX;

  public:
    /* One buffer to every DPU. */
    template <class T>
    void copy(DpuPlace to, unsigned offset, const std::vector<T> &from, unsigned size = WHOLE)
    {
        size_t length = size == WHOLE ? from.size() * sizeof(T) : size;
        detail::check(
            to.name.empty()
                ? dpu_broadcast_to_symbol(set, to.symbol, offset, from.data(), length, flags())
                : dpu_broadcast_to(set, to.name.c_str(), offset, from.data(), length, flags()));
    }
    template <class T> void copy(DpuPlace to, const std::vector<T> &from, unsigned size = WHOLE)
    {
        copy(to, 0, from, size);
    }

    /* A buffer to each DPU. */
    template <class T>
    void copy(DpuPlace to, unsigned offset, const Buffers<T> &from, unsigned size = WHOLE)
    {
        push(DPU_XFER_TO_DPU, to, offset, from, size);
    }
    template <class T> void copy(DpuPlace to, const Buffers<T> &from, unsigned size = WHOLE)
    {
        copy(to, 0, from, size);
    }

    /* A buffer from each DPU. */
    template <class T> void copy(Buffers<T> &to, unsigned size, DpuPlace from, unsigned offset = 0)
    {
        push(DPU_XFER_FROM_DPU, from, offset, to, size);
    }
    template <class T> void copy(Buffers<T> &to, DpuPlace from, unsigned offset = 0)
    {
        copy(to, WHOLE, from, offset);
    }

    /* Several blocks to each DPU. `from` is a get_block_t, or is called as (block, dpu, position).
     */
    template <class F, detail::IfBlocks<F> = 0>
    void copyScatterGather(DpuPlace to, unsigned offset, F from, unsigned size,
                           bool checks_length = true)
    {
        push_blocks(DPU_XFER_TO_DPU, to, offset, detail::blocks_of(from), size, checks_length);
    }
    template <class F, detail::IfBlocks<F> = 0>
    void copyScatterGather(DpuPlace to, F from, unsigned size, bool checks_length = true)
    {
        copyScatterGather(to, 0, from, size, checks_length);
    }

    /* Several blocks from each DPU. An offset is any integer but a bool. */
    template <class F, class Offset, detail::IfBlocks<F> = 0,
              typename std::enable_if<!std::is_same<Offset, bool>::value, int>::type = 0>
    void copyScatterGather(F to, unsigned size, DpuPlace from, Offset offset,
                           bool checks_length = true)
    {
        push_blocks(DPU_XFER_FROM_DPU, from, static_cast<unsigned>(offset), detail::blocks_of(to),
                    size, checks_length);
    }
    template <class F, detail::IfBlocks<F> = 0>
    void copyScatterGather(F to, unsigned size, DpuPlace from, bool checks_length = true)
    {
        copyScatterGather(to, size, from, 0, checks_length);
    }

    void exec()
    {
        detail::check(dpu_launch(set, is_async ? DPU_ASYNCHRONOUS : DPU_SYNCHRONOUS));
    }

  protected:
    DpuSetOps(dpu_set_t members, bool asynchronous) : set(members), is_async(asynchronous)
    {
    }
    dpu_set_t set;

  private:
    bool is_async;

    dpu_xfer_flags_t flags() const
    {
        return is_async ? DPU_XFER_ASYNC : DPU_XFER_DEFAULT;
    }

    void push_blocks(dpu_xfer_t direction, const DpuPlace &place, unsigned offset,
                     get_block_t blocks, unsigned size, bool checks_length)
    {
        auto how = static_cast<dpu_sg_xfer_flags_t>(
            (is_async ? DPU_SG_XFER_ASYNC : 0) |
            (checks_length ? 0 : DPU_SG_XFER_DISABLE_LENGTH_CHECK));
        detail::check(
            place.name.empty()
                ? dpu_push_sg_xfer_symbol(set, direction, place.symbol, offset, size, &blocks, how)
                : dpu_push_sg_xfer(set, direction, place.name.c_str(), offset, size, &blocks, how));
    }

    template <class T>
    void push(dpu_xfer_t direction, const DpuPlace &place, unsigned offset,
              const Buffers<T> &buffers, unsigned size)
    {
        size_t length = size != WHOLE ? size : buffers.empty() ? 0 : buffers[0].size() * sizeof(T);
        dpu_set_t one;
        size_t i;
        DPU_FOREACH (set, one, i) {
            size_t held = i < buffers.size() ? buffers[i].size() * sizeof(T) : 0;
            if (held < length || (size == WHOLE && held != length))
                throw DpuError("a transfer needs a buffer of its length for each DPU");
            detail::check(dpu_prepare_xfer(one, const_cast<T *>(buffers.at(i).data())));
        }
        detail::check(
            place.name.empty()
                ? dpu_push_xfer_symbol(set, direction, place.symbol, offset, length, flags())
                : dpu_push_xfer(set, direction, place.name.c_str(), offset, length, flags()));
    }
};

class DpuSet;
using CallbackFn = std::function<void(DpuSet &, unsigned)>;

class DpuSetAsync : public DpuSetOps
{
    friend class DpuSet;
    explicit DpuSetAsync(dpu_set_t members) : DpuSetOps(members, true)
    {
    }

  public:
    void call(const CallbackFn &callback, bool is_blocking = true, bool single_call = false);
    void sync()
    {
        detail::check(dpu_sync(set));
    }
};

class DpuSet : public DpuSetOps
{
    friend class DpuSetAsync;

  public:
    static DpuSet allocate(unsigned count = ALLOCATE_ALL, const std::string &profile = "")
    {
        return DpuSet(dpu_alloc, count, profile);
    }
    static DpuSet allocateRanks(unsigned count = ALLOCATE_ALL, const std::string &profile = "")
    {
        return DpuSet(dpu_alloc_ranks, count, profile);
    }

    std::vector<DpuSet *> &dpus()
    {
        return members(pim_sdk_dpu_at, dpu_list);
    }
    std::vector<DpuSet *> &ranks()
    {
        return members(pim_sdk_rank_at, rank_list);
    }

    DpuProgram load(const std::string &path)
    {
        DpuProgram loaded;
        detail::check(dpu_load(set, path.c_str(), &loaded.program));
        return loaded;
    }

    void log(std::ostream &out)
    {
        for (DpuSet *one : dpus()) {
            char *text = nullptr;
            size_t length = 0;
            FILE *stream = open_memstream(&text, &length);
            if (!stream)
                throw std::bad_alloc();
            dpu_error_t error = dpu_log_read(one->set, stream);
            fclose(stream);
            out << detail::Text(text, free).get();
            detail::check(error);
        }
    }

    DpuSetAsync async()
    {
        return DpuSetAsync(set);
    }

  private:
    std::shared_ptr<void> allocation; /* frees the DPUs with the last copy; empty in a member */
    std::vector<std::shared_ptr<DpuSet>> children;
    std::vector<DpuSet *> dpu_list, rank_list;

    explicit DpuSet(dpu_set_t member) : DpuSetOps(member, false)
    {
    }

    DpuSet(decltype(dpu_alloc) *allocator, unsigned count, const std::string &profile)
        : DpuSet(dpu_set_t())
    {
        detail::check(allocator(count, profile.c_str(), &set));
        dpu_set_t whole = set;
        allocation = std::shared_ptr<void>(nullptr, [whole](void *) { dpu_free(whole); });
    }

    std::vector<DpuSet *> &members(decltype(pim_sdk_dpu_at) *at, std::vector<DpuSet *> &list)
    {
        for (dpu_set_t member; at(set, static_cast<uint32_t>(list.size()), &member);) {
            children.emplace_back(new DpuSet(member));
            list.push_back(children.back().get());
        }
        return list;
    }
};

inline void DpuSetAsync::call(const CallbackFn &callback, bool is_blocking, bool single_call)
{
    struct Pending {
        CallbackFn callback;
        std::atomic<uint32_t> calls_left;
    };
    auto forward = [](dpu_set_t members, uint32_t position, void *context) noexcept {
        auto *pending = static_cast<Pending *>(context);
        DpuSet part(members);
        pending->callback(part, position);
        if (--pending->calls_left == 0)
            delete pending;
        return DPU_OK;
    };
    uint32_t ranks;
    detail::check(dpu_get_nr_ranks(set, &ranks));
    std::unique_ptr<Pending> pending(new Pending{callback, {single_call ? 1 : ranks}});
    int how = DPU_CALLBACK_ASYNC | (single_call ? DPU_CALLBACK_SINGLE_CALL : 0) |
              (is_blocking ? 0 : DPU_CALLBACK_NONBLOCKING);
    detail::check(
        dpu_callback(set, forward, pending.get(), static_cast<dpu_callback_flags_t>(how)));
    pending.release();
}

} // namespace dpu

#endif
