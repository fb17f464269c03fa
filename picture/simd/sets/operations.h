/* The operations that are one instruction on x86, and work on each half of a Wide by itself. The file that
   includes this list says what ONE and TWO make of a line. A name ends in the lanes' type, or in their bits
   where the sign does not matter. Words are added, subtracted and multiplied with operators. */

/*  name             x86            NEON        its lanes */
TWO(add_8,           add_epi8,      vaddq_s8,   I8)
TWO(add_32,          add_epi32,     vaddq_s32,  I32)
TWO(sub_8,           sub_epi8,      vsubq_s8,   I8)
TWO(sub_32,          sub_epi32,     vsubq_s32,  I32)
TWO(mul_32,          mullo_epi32,   vmulq_s32,  I32)
ONE(abs_8,           abs_epi8,      vabsq_s8,   I8)
ONE(abs_16,          abs_epi16,     vabsq_s16,  I16)
ONE(abs_32,          abs_epi32,     vabsq_s32,  I32)

/* Saturating. */
TWO(add_sat_i8,      adds_epi8,     vqaddq_s8,  I8)
TWO(add_sat_u8,      adds_epu8,     vqaddq_u8,  U8)
TWO(add_sat_i16,     adds_epi16,    vqaddq_s16, I16)
TWO(add_sat_u16,     adds_epu16,    vqaddq_u16, U16)
TWO(sub_sat_i8,      subs_epi8,     vqsubq_s8,  I8)
TWO(sub_sat_u8,      subs_epu8,     vqsubq_u8,  U8)
TWO(sub_sat_i16,     subs_epi16,    vqsubq_s16, I16)
TWO(sub_sat_u16,     subs_epu16,    vqsubq_u16, U16)

TWO(min_i8,          min_epi8,      vminq_s8,   I8)
TWO(min_u8,          min_epu8,      vminq_u8,   U8)
TWO(min_i16,         min_epi16,     vminq_s16,  I16)
TWO(min_u16,         min_epu16,     vminq_u16,  U16)
TWO(min_i32,         min_epi32,     vminq_s32,  I32)
TWO(max_i8,          max_epi8,      vmaxq_s8,   I8)
TWO(max_u8,          max_epu8,      vmaxq_u8,   U8)
TWO(max_i16,         max_epi16,     vmaxq_s16,  I16)
TWO(max_i32,         max_epi32,     vmaxq_s32,  I32)

/* All bits of a lane are set where it holds. */
TWO(equal_8,         cmpeq_epi8,    vceqq_s8,   I8)
TWO(equal_32,        cmpeq_epi32,   vceqq_s32,  I32)
TWO(equal_64,        cmpeq_epi64,   vceqq_s64,  I64)
TWO(greater_i8,      cmpgt_epi8,    vcgtq_s8,   I8)
TWO(greater_i32,     cmpgt_epi32,   vcgtq_s32,  I32)

/* The lanes of the low or high 64 bits of both operands, in turns. */
TWO(zip_low_8,       unpacklo_epi8,  vzip1q_s8,  I8)
TWO(zip_low_16,      unpacklo_epi16, vzip1q_s16, I16)
TWO(zip_low_32,      unpacklo_epi32, vzip1q_s32, I32)
TWO(zip_low_64,      unpacklo_epi64, vzip1q_s64, I64)
TWO(zip_high_8,      unpackhi_epi8,  vzip2q_s8,  I8)
TWO(zip_high_16,     unpackhi_epi16, vzip2q_s16, I16)
TWO(zip_high_32,     unpackhi_epi32, vzip2q_s32, I32)
TWO(zip_high_64,     unpackhi_epi64, vzip2q_s64, I64)

/* The signed lanes of both operands, one after the other, saturated to half their bits. */
TWO(pack_i8,         packs_epi16,   neon_pack_i8,  I16)
TWO(pack_u8,         packus_epi16,  neon_pack_u8,  I16)
TWO(pack_i16,        packs_epi32,   neon_pack_i16, I32)
TWO(pack_u16,        packus_epi32,  neon_pack_u16, I32)

TWO(mean_u8,         avg_epu8,      vrhaddq_u8,        U8)  /* (a + b + 1) >> 1 */
TWO(mean_u16,        avg_epu16,     vrhaddq_u16,       U16)
TWO(mul_high_i16,    mulhi_epi16,   neon_mul_high,     I16) /* a * b >> 16 */
TWO(mul_rounded_i16, mulhrs_epi16,  vqrdmulhq_s16,     I16) /* (a * b + 2^14) >> 15; not both -32768 */
TWO(add_pairs_16,    hadd_epi16,    vpaddq_s16,        I16) /* the sums of neighbours in a, then in b */
TWO(add_pairs_32,    hadd_epi32,    vpaddq_s32,        I32)
TWO(dot_i16,         madd_epi16,    neon_dot_i16,      I16) /* the sums of neighbouring products, in 32 bits */
TWO(dot_u8_i8,       maddubs_epi16, neon_dot_u8_i8,    I16) /* the same, saturated to 16 bits */
TWO(sad_u8,          sad_epu8,      neon_sad,          U8)  /* the sum of distances in each 64 bits */
TWO(with_sign_16,    sign_epi16,    neon_with_sign_16, I16) /* a times the sign of b */
TWO(with_sign_32,    sign_epi32,    neon_with_sign_32, I32)
TWO(look_up_8,       shuffle_epi8,  neon_look_up,      U8)  /* a[b & 15], or 0 where b has its top bit */

#undef ONE
#undef TWO
