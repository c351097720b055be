# Writes pim_built_in_names.h: a macro for each form of each DPU instruction, in the terms of
# sim/device/include/built_ins.h.
#
# A form spells its operands. First comes the result: r is a register, and z or s is none or a stack
# register. Then r is a register, i an immediate, c a condition to compute, f the condition "false",
# and a last ci a jump. The suffix _s or _u extends the result to 64 bits.

function define(name, parameters, body) {
    printf "#define __builtin_%s(%s) %s\n", name, parameters, body
}

function refuse(name, advice) {
    define(name, "...", "__PIM_LACKS(\"__builtin_" name "\", " advice ")")
}

function result(suffix, assembly, first, second, is_load,    how) {
    how = is_load ? "volatile, \"memory\"" : ", "
    if (suffix == "")
        return "__PIM_TO_WORD(" how ", rc, " assembly ", " first ", " second ")"
    assembly = assembly (suffix == "_s" ? " __PIM_SIGNED" : suffix == "_u" ? " __PIM_UNSIGNED" : "")
    return "__PIM_TO_PAIR(" how ", rc, " assembly ", " first ", " second ")"
}

function operand(name, letter) {
    return letter == "i" ? "__PIM_IMMEDIATE(" name ", " "r" name ") " : "__PIM_REGISTER(" name ") "
}

function computation(operation, suffix, form,    kinds, assembly, parameters, source) {
    kinds = substr(form, 2)
    sub(/[cf]$/, "", kinds)
    sub(/^k/, "r", kinds)
    parameters = "rc, ra" (length(kinds) > 1 ? ", rb" : "") (length(kinds) > 2 ? ", shift" : "")
    assembly = operand("a", substr(kinds, 1, 1))
    if (length(kinds) > 1)
        assembly = assembly operand("b", substr(kinds, 2, 1))
    if (length(kinds) > 2)
        assembly = assembly "__PIM_IMMEDIATE(t, shift) "
    if (operation ~ /^mul_/)
        assembly = assembly "__PIM_mul(" substr(operation, 5, 2) ", " substr(operation, 8, 2) ")"
    else
        assembly = assembly "__PIM_" operation
    source = kinds == "ir" || operation == "rsub" ? "b" : "a"
    if (form ~ /c$/)
        assembly = assembly (operation ~ /^r?sub$/ ? " __PIM_COMPARE(cc, " source ")" : " __PIM_TEST(cc)")
    define(operation suffix "_" form, parameters (form ~ /[cf]$/ ? ", cc" : ""),
           result(suffix, assembly, kinds ~ /^r/ ? "ra" : "0", kinds ~ /^.r/ ? "rb" : "0"))
}

function access(operation, suffix, form,    name, address, assembly, value) {
    name = operation suffix "_" form
    address = "__PIM_REGISTER(a) __PIM_ADDRESS(offset) "
    assembly = "__PIM_" operation "(endian)"
    if (operation ~ /^l/) {
        define(name, "endian, rc, ra, offset",
               result(operation == "ld" ? "pair" : suffix, address assembly, "ra", "0", 1))
    } else if (form ~ /i$/) {
        value = "__PIM_IMMEDIATE(b, rb) \"srai %[x], %[b], 31\\n\" "
        define(name, "endian, ra, offset, rb", "__PIM_STORE(" address value assembly ", ra, 0, 0)")
    } else if (operation == "sd") {
        value = "__PIM_REGISTER(b) __PIM_REGISTER(x) "
        define(name, "endian, ra, offset, rb",
               "do { unsigned long long pair_ = (rb); __PIM_STORE(" address value assembly \
               ", ra, pair_, (unsigned)(pair_ >> 32)); } while (0)")
    } else {
        define(name, "endian, ra, offset, rb",
               "__PIM_STORE(" address "__PIM_REGISTER(b) " assembly ", ra, rb, 0)")
    }
}

function counter(operation, suffix, form) {
    define(operation suffix "_" form, form == "r" ? "rc" : "rc, rb",
           "((rc) = " (suffix == "_s" ? "(int)" : "") "__PIM_time(" (form == "r" ? "0" : "rb") "))")
}

function instruction(operation, suffix, form,    name) {
    name = operation suffix "_" form
    if (operation ~ /^(ldma|sdma)$/)
        refuse(name, "\"use mram_read or mram_write\"")
    else if (operation ~ /^(acquire|release)$/)
        refuse(name, "\"use mutex_lock or mutex_unlock\"")
    else if (form ~ /ci$|^[zs]/ || operation ~ /^(addc|r?subc|hash|sats|call|ldmai|s._id)$/)
        refuse(name, "__PIM_NEEDS_ASSEMBLY")
    else if (operation ~ /^time/)
        counter(operation, suffix, form)
    else if (form ~ /^e/)
        access(operation, suffix, form)
    else
        computation(operation, suffix, form)
}

# Each form of `common` also exists with z for its result, and with each of the suffixes.
function family(operations, common, suffixes, others,    o, f, s, names, forms, ends, extra, parts) {
    split(operations, names)
    split(common, forms)
    split(suffixes, ends)
    split(others, extra)
    for (o = 1; o in names; o++) {
        for (f = 1; f in forms; f++) {
            instruction(names[o], "", forms[f])
            instruction(names[o], "", "z" substr(forms[f], 2))
            for (s = 1; s in ends; s++)
                instruction(names[o], ends[s], forms[f])
        }
        for (f = 1; f in extra; f++)
            if (split(extra[f], parts, ":") == 2)
                instruction(names[o], parts[1], parts[2])
            else
                instruction(names[o], "", extra[f])
    }
}

BEGIN {
    print "/* Written by sim/sdk/built_ins.awk. Include built_ins.h instead. */"
    registers = "rrr rrrc rrrci"
    logic = registers " rric rrici rrif"
    reversed = " rirc rirci rirf"
    both = "_s _u"

    family("nor nand nxor andn orn hash", logic, both)
    family("xor addc", logic, both, "rri zri")
    family("or", logic " rri", both)
    family("and", logic " rri", both, "_s:rki _u:rki")
    family("add", logic " rri", both, "ssi sss")
    family("sub", logic reversed, both, "rir zir ssi sss")
    family("subc", logic reversed, both, "rir zir")
    family("rsub rsubc cmpb4", registers, both)
    family("lsl lsr asr rol ror lsl1 lsr1 lslx lsrx lsl1x lsr1x", registers " rri rric rrici", both)
    family("lsl_add lsl_sub lsr_add rol_add", "rrri rrrici", both)
    family("mul_ul_ul mul_ul_uh mul_uh_ul mul_uh_uh", registers, "_u")
    family("mul_sl_sl mul_sl_sh mul_sh_sl mul_sh_sh", registers, "_s")
    family("mul_sl_ul mul_sl_uh mul_sh_ul mul_sh_uh", registers, "_s")
    family("clz clo cls cao sats", "rr rrc rrci", both)
    family("extsb extsh", "rr rrc rrci", "_s")
    family("extub extuh", "rr rrc rrci", "_u")
    family("time", "r rci", both)
    family("time_cfg", "rr rrci", both)
    family("call", "rri rrr")

    family("lbs lhs", "", "", "erri ersi _s:erri")
    family("lbu lhu", "", "", "erri ersi _u:erri")
    family("lw", "", "", "erri ersi _s:erri _u:erri")
    family("ld", "", "", "erri ersi")
    family("sb sh sw sd", "", "", "erii erir esii esir")
    family("sb_id sh_id sw_id sd_id", "", "", "erii")
    family("ldma ldmai sdma", "", "", "rri")
    family("acquire release boot resume", "", "", "rici")
    family("stop", "", "", "ci")
    family("movd swapd", "", "", "rrci")
    family("mul_step div_step", "", "", "rrrici")
}
