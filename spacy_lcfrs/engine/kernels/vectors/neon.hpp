// The vector operations of the kernels, in NEON with the dot-product instructions.

constexpr int lanes = 4;
constexpr int zero_byte = 0;  // `dot` takes signed inputs

using Floats = float32x4_t;
using Ints = int32x4_t;

inline Floats all(float x) { return vdupq_n_f32(x); }
inline Ints all_ints(std::int32_t x) { return vdupq_n_s32(x); }
inline Floats load(const float* p) { return vld1q_f32(p); }
inline Ints load_ints(const void* p) { return vreinterpretq_s32_s8(vld1q_s8(static_cast<const std::int8_t*>(p))); }
inline void store(float* p, Floats x) { vst1q_f32(p, x); }
inline Floats add(Floats a, Floats b) { return vaddq_f32(a, b); }
inline Floats mul(Floats a, Floats b) { return vmulq_f32(a, b); }
inline Floats divide(Floats a, Floats b) { return vdivq_f32(a, b); }
inline Floats mul_add(Floats a, Floats b, Floats c) { return vfmaq_f32(c, a, b); }
inline Floats larger(Floats a, Floats b) { return vmaxq_f32(a, b); }
inline Floats smaller(Floats a, Floats b) { return vminq_f32(a, b); }
inline Floats to_floats(Ints x) { return vcvtq_f32_s32(x); }
inline Ints rounded(Floats x) { return vcvtnq_s32_f32(x); }
inline Floats power_of_two(Ints n) { return vreinterpretq_f32_s32(vshlq_n_s32(vaddq_s32(n, all_ints(127)), 23)); }
inline bool any_from(Floats x, Floats low) { return vmaxvq_u32(vcgeq_f32(x, low)) != 0; }
inline float largest(Floats x) { return vmaxvq_f32(x); }
// Adds the upper half to the lower, until one number is left.
inline float total(Floats x) { return vpadds_f32(vadd_f32(vget_low_f32(x), vget_high_f32(x))); }
// Stores numbers from -127 to 127 as inputs of `dot`.
inline void store_bytes(std::uint8_t* p, Ints x) {
    const int16x4_t shorts = vmovn_s32(x);
    const std::int32_t four = vget_lane_s32(vreinterpret_s32_s8(vmovn_s16(vcombine_s16(shorts, shorts))), 0);
    std::memcpy(p, &four, 4);
}
inline void store_ints(void* p, Ints x) { vst1q_s8(static_cast<std::int8_t*>(p), vreinterpretq_s8_s32(x)); }
inline Ints negated(Ints x) { return vnegq_s32(x); }
// Swaps each even lane with the next.
inline Floats neighbours(Floats x) { return vrev64q_f32(x); }
// Each lane gets the lowest byte of that lane of each of the four.
inline Ints join_bytes(Ints a, Ints b, Ints c, Ints d) {
    return vsliq_n_s32(a, vsliq_n_s32(b, vsliq_n_s32(c, d, 8), 8), 8);
}
// Adds to each sum the products of four inputs and four weights.
inline Ints dot(Ints sums, Ints inputs, Ints weights) {
    return vdotq_s32(sums, vreinterpretq_s8_s32(inputs), vreinterpretq_s8_s32(weights));
}
// Writes four rows of four as columns.
inline void transpose_four(const float* from, std::ptrdiff_t step, float* out, std::size_t stride) {
    const float32x4x2_t even = vzipq_f32(load(from), load(from + 2 * step));
    const float32x4x2_t odd = vzipq_f32(load(from + step), load(from + 3 * step));
    const float32x4x2_t low = vzipq_f32(even.val[0], odd.val[0]), high = vzipq_f32(even.val[1], odd.val[1]);
    store(out, low.val[0]), store(out + stride, low.val[1]);
    store(out + 2 * stride, high.val[0]), store(out + 3 * stride, high.val[1]);
}
