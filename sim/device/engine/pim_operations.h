/* What an instruction can compute from its operands a, b and c. Define OPERATION, then include
 * this.
 *
 * OPERATION(name, DPU instructions that it always takes, those of IRAM, its value, any more that it
 *           takes on these operands)
 */

/* RV32I, and the bit operations of Zbb, which a DPU has too. */
OPERATION(add, 1, 1, a + b, 0)
OPERATION(sub, 1, 1, a - b, 0)
OPERATION(sll, 1, 1, a << (b & 31), 0)
OPERATION(srl, 1, 1, a >> (b & 31), 0)
OPERATION(sra, 1, 1, (uint32_t)((int32_t)a >> (b & 31)), 0)
OPERATION(slt, 1, 1, PIM_LESS, 0)
OPERATION(sltu, 1, 1, a < b, 0)
OPERATION(xor, 1, 1, a ^ b, 0)
OPERATION(or, 1, 1, a | b, 0)
OPERATION(and, 1, 1, (a & b), 0)
OPERATION(andn, 1, 1, a & ~b, 0)
OPERATION(orn, 1, 1, a | ~b, 0)
OPERATION(xnor, 1, 1, ~(a ^ b), 0)
OPERATION(min, 2, 3, PIM_LESS ? a : b, 0)
OPERATION(minu, 2, 3, a < b ? a : b, 0)
OPERATION(max, 2, 3, PIM_LESS ? b : a, 0)
OPERATION(maxu, 2, 3, a < b ? b : a, 0)
OPERATION(rol, 1, 1, a << (b & 31) | a >> (-b & 31), 0)
OPERATION(ror, 1, 1, a >> (b & 31) | a << (-b & 31), 0)
OPERATION(clz, 1, 1, a ? (uint32_t)__builtin_clz(a) : 32, 0)
OPERATION(ctz, 3, 3, a ? (uint32_t)__builtin_ctz(a) : 32, 0)
OPERATION(cpop, 1, 1, (uint32_t)__builtin_popcount(a), 0)
OPERATION(sext_b, 1, 1, (uint32_t)(int8_t)a, 0)
OPERATION(sext_h, 1, 1, (uint32_t)(int16_t)a, 0)
OPERATION(zext_h, 1, 1, (uint16_t)a, 0)
OPERATION(rev8, 6, 6, __builtin_bswap32(a), 0)
OPERATION(orc_b, 6, 6, ((((a & 0x7f7f7f7fu) + 0x7f7f7f7fu) | a) >> 7 & 0x01010101u) * 0xffu, 0)

/* The conditions of branches. */
OPERATION(beq, 1, 1, a == b, 0)
OPERATION(bne, 1, 1, a != b, 0)
OPERATION(blt, 1, 1, PIM_LESS, 0)
OPERATION(bge, 1, 1, !PIM_LESS, 0)
OPERATION(bltu, 1, 1, a < b, 0)
OPERATION(bgeu, 1, 1, a >= b, 0)

/* The marks of pim_instructions.h that have a value. */
OPERATION(mram, 0, 0, (a & ~b) | PIM_GUEST_MRAM, 0)
OPERATION(variable, 0, 0, a, 0)

/* Those that pimcc adds, in the order of their encoding. A product of 16 bits stops after its first
 * instruction if both operands have 8. */
OPERATION(mul8, 1, 1, (a * b), 0)
OPERATION(mul16, 1, 7, (a * b), (a | b) & 0xff00 ? 6 : 0)

/* Comparisons of 64 bits: the low words first, and then the high ones, with that result in c. */
OPERATION(below_low, 1, 1, a < b, 0)
OPERATION(below, 1, 1, (uint64_t)a < (uint64_t)b + c, 0)
OPERATION(less, 1, 1, (int64_t)(int32_t)a < (int64_t)(int32_t)b + c, 0)
OPERATION(differs_low, 0, 1, a ^ b, 0)
OPERATION(differs, 1, 1, (c | (a ^ b)) != 0, c == 0)

/* The two words of b and a shifted by c. */
OPERATION(shl_low, 2, 4, (uint32_t)(PIM_PAIR << (c & 63)), 0)
OPERATION(shl_high, 2, 4, (uint32_t)(PIM_PAIR << (c & 63) >> 32), 0)
OPERATION(lshr_low, 2, 4, (uint32_t)(PIM_PAIR >> (c & 63)), 0)
OPERATION(lshr_high, 2, 4, (uint32_t)(PIM_PAIR >> (c & 63) >> 32), 0)
OPERATION(ashr_low, 2, 4, (uint32_t)((int64_t)PIM_PAIR >> (c & 63)), 0)
OPERATION(ashr_high, 2, 4, (uint32_t)((int64_t)PIM_PAIR >> (c & 63) >> 32), 0)
