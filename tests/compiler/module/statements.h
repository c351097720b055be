/* C, and the instructions that UPMEM's compiler makes of it, beyond those of the first statement.
 * Define STATEMENT(name, least, most, code), then include this. `v` points to volatile operands,
 * and `p` to 32 plain bytes. Clang's versions differ by a move or two, hence the ranges. */
STATEMENT(nothing, 0, 0, (void)0)
STATEMENT(product_of_bytes, 4, 4, v->word = (uint32_t)(v->byte * v->byte))
STATEMENT(product_of_signed_bytes, 4, 4, v->word = (uint32_t)(v->signed_byte * v->signed_byte))
STATEMENT(product_of_halves, 10, 10, v->word = (uint32_t)(v->half * v->half))
STATEMENT(product_of_small_halves, 4, 4, v->word = (uint32_t)(v->small_half * v->small_half))
STATEMENT(product_by_104, 5, 6, v->word = v->word * 104)
STATEMENT(index_of_104_bytes, 6, 8, v->word = (uintptr_t)((uint32_t(*)[26])p + v->byte))
STATEMENT(copy_of_64_bits, 2, 2, v->wide = v->other)
STATEMENT(copy_of_two_words, 4, 4, (v->word = p[2], v->word = p[3]))
STATEMENT(copy_of_32_aligned_bytes, 8, 8,
          __builtin_memcpy((uint64_t *)&v->block, __builtin_assume_aligned(p, 8), 32))
STATEMENT(comparison_of_64_bits, 5, 5, v->word = v->wide < v->other)
STATEMENT(maximum_of_64_bits, 5, 7, {
    uint64_t a = v->wide;
    uint64_t b = v->other;
    v->wide = a > b ? a : b;
})
STATEMENT(shift_of_64_bits, 7, 7, v->wide = v->other << v->shift)
STATEMENT(load_through_mram_pointer, 6, 7, v->word = *(volatile __mram_ptr uint32_t *)v->shift)

/* Within 3% of what the routines of UPMEM's runtime take on these operands, with their calls. */
STATEMENT(quotient_of_64_bits, 310, 335, v->wide = (uint64_t)-v->half / v->other)
STATEMENT(float_to_64_bits, 815, 865, v->wide = (uint64_t)(int64_t)v->real)
STATEMENT(double_from_64_bits, 195, 206, v->precise = (double)(int64_t)v->other)
