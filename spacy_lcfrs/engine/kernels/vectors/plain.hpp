// The vector operations of the kernels in plain C++, for any processor.

constexpr int lanes = 4;
constexpr int zero_byte = 0;

struct Floats {
    float at[lanes];
};
struct Ints {
    std::int32_t at[lanes];
};

template <class To, class From>
To bits_as(From x) {
    static_assert(sizeof(To) == sizeof(From));
    To same;
    std::memcpy(&same, &x, sizeof same);
    return same;
}

template <class Vector, class Function>
Vector each(Function of_lane) {
    return {{of_lane(0), of_lane(1), of_lane(2), of_lane(3)}};
}

// a * b + c, rounded once.
inline float fused(float a, float b, float c) {
#if defined(FP_FAST_FMAF) || defined(__aarch64__) || defined(_M_ARM64)
    return std::fma(a, b, c);
#else
    // Without the instruction, a C library's `fma` is slow, and some round twice. The product is
    // exact in a double. Rounding its sum a second time is wrong only if that lands halfway between
    // two floats, or among the tiny ones, which have fewer digits.
    const double product = static_cast<double>(a) * b, sum = product + c;
    const auto digits = bits_as<std::uint64_t>(sum);
    if ((digits & 0x1fffffff) != 0x10000000 && !(std::abs(sum) < 0x1p-126)) return static_cast<float>(sum);
    // An inexact sum is given an odd last digit, which no halfway point has.
    const double share = sum - product, lost = (product - (sum - share)) + (c - share);
    if (lost == 0 || digits & 1) return static_cast<float>(sum);
    return static_cast<float>(bits_as<double>((lost > 0) == (sum > 0) ? digits + 1 : digits - 1));
#endif
}

inline Floats all(float x) { return {{x, x, x, x}}; }
inline Floats load(const float* p) { return {{p[0], p[1], p[2], p[3]}}; }
inline void store(float* p, Floats x) { std::memcpy(p, &x, sizeof x); }
inline void store_ints(void* p, Ints x) { std::memcpy(p, &x, sizeof x); }
inline Floats add(Floats a, Floats b) { return each<Floats>([&](int i) { return a.at[i] + b.at[i]; }); }
inline Floats mul(Floats a, Floats b) { return each<Floats>([&](int i) { return a.at[i] * b.at[i]; }); }
inline Floats divide(Floats a, Floats b) { return each<Floats>([&](int i) { return a.at[i] / b.at[i]; }); }
// Were it inlined everywhere, the kernel would take minutes to compile.
LCFRS_APART inline Floats mul_add(Floats a, Floats b, Floats c) {
    return each<Floats>([&](int i) { return fused(a.at[i], b.at[i], c.at[i]); });
}
inline Floats larger(Floats a, Floats b) {
    return each<Floats>([&](int i) { return a.at[i] > b.at[i] ? a.at[i] : b.at[i]; });
}
inline Floats smaller(Floats a, Floats b) {
    return each<Floats>([&](int i) { return a.at[i] < b.at[i] ? a.at[i] : b.at[i]; });
}
inline Floats to_floats(Ints x) { return each<Floats>([&](int i) { return static_cast<float>(x.at[i]); }); }
// For numbers below 2^22. The floats around 1.5 * 2^23 are the whole numbers, one after the other.
inline Ints rounded(Floats x) {
    return each<Ints>([&](int i) { return bits_as<std::int32_t>(bits_as<std::uint32_t>(x.at[i] + 0x1.8p23f) - 0x4b400000u); });
}
inline Floats power_of_two(Ints n) {
    return each<Floats>([&](int i) { return bits_as<float>((static_cast<std::uint32_t>(n.at[i]) + 127) << 23); });
}
inline float largest(Floats x) { return std::max(std::max(x.at[0], x.at[2]), std::max(x.at[1], x.at[3])); }
inline bool any_from(Floats x, Floats low) {
    return x.at[0] >= low.at[0] || x.at[1] >= low.at[1] || x.at[2] >= low.at[2] || x.at[3] >= low.at[3];
}
// Adds the upper half to the lower, until one number is left.
inline float total(Floats x) { return (x.at[0] + x.at[2]) + (x.at[1] + x.at[3]); }
// Stores numbers from -127 to 127 as inputs of a product.
inline void store_bytes(std::uint8_t* p, Ints x) {
    for (int i = 0; i < lanes; ++i) p[i] = static_cast<std::uint8_t>(x.at[i]);
}
// Swaps each even lane with the next.
inline Floats neighbours(Floats x) { return {{x.at[1], x.at[0], x.at[3], x.at[2]}}; }
// Each lane gets the lowest byte of that lane of each of the four.
inline Ints join_bytes(Ints a, Ints b, Ints c, Ints d) {
    return each<Ints>([&](int i) {
        std::uint8_t four[4];
        store_bytes(four, {{a.at[i], b.at[i], c.at[i], d.at[i]}});
        std::int32_t joined;
        std::memcpy(&joined, four, 4);
        return joined;
    });
}
// Writes four rows of four as columns.
inline void transpose_four(const float* from, std::ptrdiff_t step, float* out, std::size_t stride) {
    for (int r = 0; r < 4; ++r)
        for (int c = 0; c < 4; ++c) out[r * stride + c] = from[c * step + r];
}
