// Compiles the kernels once for each instruction set, and chooses between them at run time.
#include "network.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <numeric>
#include <optional>
#include <random>
#include <stdexcept>
#include <utility>

#include "scratch.hpp"

#if defined(__x86_64__) || (defined(_M_X64) && !defined(__clang__))
#define LCFRS_X86
#include <immintrin.h>
#ifdef _MSC_VER
#include <intrin.h>
#endif
// Before version 16, Clang has the dot products only if the whole file is compiled for them.
#elif defined(__AARCH64EL__) && (defined(__linux__) || defined(__APPLE__)) && \
    (defined(__ARM_FEATURE_DOTPROD) || !defined(__clang__) || __clang_major__ >= 16)
#define LCFRS_ARM
#include <arm_neon.h>
#ifdef __APPLE__
#include <sys/sysctl.h>
#else
#include <sys/auxv.h>
#endif
#endif

#if defined(_MSC_VER) && !defined(__clang__)
#pragma fp_contract(off)
#endif

namespace lcfrs_int8 {

void Job::plan(const std::int64_t* lengths, std::size_t count) {
    // Enough sentences that each weight is used many times once loaded, and few enough words that
    // their states stay in the cache.
    constexpr std::size_t group_sentences = 24, group_words = 768;
    std::size_t word = 0, pair = 0;
    for (std::size_t s = 0; s < count; ++s) {
        const auto n = static_cast<std::size_t>(lengths[s]);
        sentences.push_back({static_cast<int>(n), word, pair});
        word += n;
        pair += n * n;
    }
    std::sort(sentences.begin(), sentences.end(),
              [](const Sentence& a, const Sentence& b) { return a.length > b.length; });
    groups.assign(1, 0);
    std::size_t words = 0;
    for (std::size_t s = 1; s <= count; ++s) {
        words += sentences[s - 1].length;
        if (s == count || words >= group_words || s - groups.back() == group_sentences) {
            groups.push_back(s);
            words = 0;
        }
    }
}

// Numbers from -0.49 to 0.49. Added before rounding, they keep small gradients from being lost.
class Noise {
  public:
    static constexpr unsigned period = 1024;

    explicit Noise(unsigned seed) : generator_(seed) {}

    // `period` of them.
    const float* draw() {
        static const std::vector<float> table = [] {
            std::mt19937 generator(0);
            std::vector<float> values(3 * period);
            // With its opposite beside each, their mean is 0.
            for (std::size_t i = 0; i < values.size(); i += 2)
                values[i + 1] = -(values[i] = (static_cast<int>(generator() % 981) - 490) * 1e-3f);
            return values;
        }();
        return &table[generator_() % (2 * period)];
    }

  private:
    std::minstd_rand generator_;
};

#define LCFRS_PRAGMA(text) _Pragma(#text)
#if defined(__clang__)
#define BEGIN_TARGET(isa) \
    LCFRS_PRAGMA(clang attribute push(__attribute__((target(isa))), apply_to = function))
#define END_TARGET LCFRS_PRAGMA(clang attribute pop)
#elif defined(__GNUC__)
#define BEGIN_TARGET(isa) LCFRS_PRAGMA(GCC push_options) LCFRS_PRAGMA(GCC target(isa))
#define END_TARGET LCFRS_PRAGMA(GCC pop_options)
#else
#define BEGIN_TARGET(isa)
#define END_TARGET
#endif

#ifdef _MSC_VER
#define LCFRS_APART __declspec(noinline)
#define LCFRS_INSIDE __forceinline
#define LCFRS_UNROLL(times)
#else
#define LCFRS_APART __attribute__((noinline))
#define LCFRS_INSIDE inline __attribute__((always_inline))
#define LCFRS_UNROLL(times) LCFRS_PRAGMA(GCC unroll times)
#endif

namespace plain {
#include "vectors/plain.hpp"
#define LCFRS_TILES "vectors/plain_sums.hpp"
#include "kernel.hpp"
#undef LCFRS_TILES
}  // namespace plain

#if defined(LCFRS_X86)

BEGIN_TARGET("avx2,fma")
namespace avx2 {
#include "vectors/avx2.hpp"
#define LCFRS_TILES "vectors/short_sums.hpp"
#include "kernel.hpp"
}  // namespace avx2
END_TARGET

BEGIN_TARGET("avx2,fma,avx512f,avx512vnni")
namespace avx512 {
#include "vectors/avx512.hpp"
#undef LCFRS_TILES
#define LCFRS_TILES "vectors/long_sums.hpp"
#include "kernel.hpp"
}  // namespace avx512
END_TARGET

int vector_bits() {
#ifdef _MSC_VER
    int basic[4], extended[4];
    __cpuid(basic, 1);
    __cpuidex(extended, 7, 0);
    const unsigned long long saved = (basic[2] >> 27 & 1) ? _xgetbv(0) : 0;  // by the system
    const bool avx2 = (saved & 0x06) == 0x06 && (basic[2] >> 12 & 1) && (extended[1] >> 5 & 1);
    const bool vnni = (saved & 0xe0) == 0xe0 && (extended[1] >> 16 & 1) && (extended[2] >> 11 & 1);
#else
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    const bool vnni = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vnni");
#endif
    return !avx2 ? plain_bits : vnni ? 512 : 256;
}

#elif defined(LCFRS_ARM)

#if defined(__ARM_FEATURE_DOTPROD)
#undef END_TARGET
#define END_TARGET
#elif defined(__clang__)
BEGIN_TARGET("dotprod")
#else
BEGIN_TARGET("arch=armv8.2-a+dotprod")
#endif
namespace neon {
#include "vectors/neon.hpp"
#define LCFRS_TILES "vectors/long_sums.hpp"
#include "kernel.hpp"
}  // namespace neon
END_TARGET

int vector_bits() {
#ifdef __APPLE__
    // macOS 11 does not know the name, and all its ARM processors have the instructions.
    int has = 0;
    std::size_t size = sizeof has;
    return sysctlbyname("hw.optional.arm.FEAT_DotProd", &has, &size, nullptr, 0) != 0 || has ? 128 : plain_bits;
#else
    constexpr unsigned long dot_products = 1 << 20;  // HWCAP_ASIMDDP, which old headers lack
    return getauxval(AT_HWCAP) & dot_products ? 128 : plain_bits;
#endif
}

#else

int vector_bits() { return plain_bits; }

#endif

namespace {

struct Kernel {
    std::unique_ptr<Network> (*make_network)(const std::vector<Weights>&);
    std::unique_ptr<Product> (*make_product)(const View&, const float*);
    std::unique_ptr<Bert> (*make_bert)(const BertWeights&);
    void (*round_weights)(const View&, std::int8_t*, float*);
    void (*sum_rows)(const RowSums&);
    void (*recur)(const Recurrence&);
    void (*recur_back)(const Recurrence&, const float*, float*, unsigned);
};

template <class Base, class Own, class... Arguments>
std::unique_ptr<Base> make(Arguments... arguments) {
    return std::make_unique<Own>(arguments...);
}

#define LCFRS_KERNEL(isa)                                                                        \
    Kernel {                                                                                     \
        make<Network, isa::Layers, const std::vector<Weights>&>,                                 \
            make<Product, isa::Linear, const View&, const float*>,                               \
            make<Bert, isa::BertLayers, const BertWeights&>, isa::round_weights, isa::sum_rows,  \
            isa::recur, isa::recur_back                                                          \
    }

Kernel kernel(int bits) {
    if (bits == plain_bits) return LCFRS_KERNEL(plain);
#if defined(LCFRS_X86)
    if (bits == 512 && vector_bits() >= 512) return LCFRS_KERNEL(avx512);
    if (bits == 256 && vector_bits() >= 256) return LCFRS_KERNEL(avx2);
#elif defined(LCFRS_ARM)
    if (bits == 128 && vector_bits() == 128) return LCFRS_KERNEL(neon);
#endif
    throw std::invalid_argument("this CPU lacks the instructions of that kernel");
}

}  // namespace

std::unique_ptr<Network> make_network(const std::vector<Weights>& members, int bits) {
    return kernel(bits).make_network(members);
}

std::unique_ptr<Product> make_product(const View& weights, const float* bias, int bits) {
    return kernel(bits).make_product(weights, bias);
}

std::unique_ptr<Bert> make_bert(const BertWeights& weights, int bits) { return kernel(bits).make_bert(weights); }

void round_weights(const View& weights, std::int8_t* bytes, float* scales, int bits) {
    kernel(bits).round_weights(weights, bytes, scales);
}

void recur(const Recurrence& lstm, int bits) { kernel(bits).recur(lstm); }

void recur_back(const Recurrence& lstm, const float* d_states, float* d_gates, unsigned seed, int bits) {
    kernel(bits).recur_back(lstm, d_states, d_gates, seed);
}

void sum_rows(const RowSums& sums, int bits) { kernel(bits).sum_rows(sums); }

}  // namespace lcfrs_int8
