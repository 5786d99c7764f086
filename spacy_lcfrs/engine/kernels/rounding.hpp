// From floats to bytes.
//
// AVX2 is quickest when it adds products in 16 bits. Each such sum takes two neighbouring inputs
// from every `block` of one `span`. So that none overflows, those 16 inputs are scaled to a length
// of at most 188, and their weights to 168: with what rounding can add, 192 * 170 < 2^15. That
// seldom takes a coarser scale than the largest number does. All kernels scale alike.
//
// A short row is added up in one go, which saves a third of its time. So the whole of it is scaled
// to that length.

constexpr int span = 8 * block;
constexpr int longest_short = 4 * block;
constexpr float input_length = 188, weight_length = 168;

inline Floats magnitude(Floats x) { return larger(x, mul(x, all(-1))); }

// The finest scale that keeps within `limit` a length whose square is `squares`, and that makes
// `top`, the largest number, a whole one up to 127.
inline float scale_for(float top, float squares, float limit) {
    const float steps = limit * top / std::sqrt(squares);
    return top / std::min(127.0f, std::floor(steps));
}

// One word's inputs to a product: `scale * (byte - zero_byte)`.
struct Row {
    const std::uint8_t* bytes;
    float scale;
};

// Here and below, `size` is a multiple of `block`.
inline float row_scale(const float* values, int size) {
    Floats top = all(1e-30f), squares = all(0);
    for (int start = 0; start < size; start += span)
        for (int lane = 0, end = std::min(size, start + span); lane < block; lane += lanes) {
            Floats sum = all(0), most = all(0);
            for (int i = start + lane; i < end; i += block) {
                const Floats square = mul(load(values + i), load(values + i));
                sum = add(sum, square), most = larger(most, square);
            }
            top = larger(top, most), squares = larger(squares, add(sum, neighbours(sum)));
        }
    return scale_for(std::sqrt(largest(top)), largest(squares), input_length);
}

inline float short_row_scale(const float* values, int size) {
    Floats top = all(1e-15f);
    for (int i = 0; i < size; i += lanes) top = larger(top, magnitude(load(values + i)));
    return std::max(largest(top) / 127, std::sqrt(dot_product(values, values, size)) / input_length);
}

inline Row round_row(const float* values, int size, float scale, std::uint8_t* bytes, Noise* noise = nullptr) {
    const Floats factor = all(1 / scale);
    if (noise) {
        const float* shifts = noise->draw();
        for (int i = 0; i < size; i += lanes)
            store_bytes(bytes + i, rounded(mul_add(load(values + i), factor, load(shifts + i % Noise::period))));
    } else {
        for (int i = 0; i < size; i += lanes) store_bytes(bytes + i, rounded(mul(load(values + i), factor)));
    }
    return {bytes, scale};
}

inline Row quantize(const float* values, int size, std::uint8_t* bytes, Noise* noise = nullptr) {
    return round_row(values, size, row_scale(values, size), bytes, noise);
}

// Rounds `count` rows that lie `stride` floats apart. Several scales are found before any is used,
// since each is a long chain of operations.
inline void quantize_rows(const float* values, std::size_t stride, std::size_t count, int size, std::uint8_t* bytes,
                          Row* rows, bool is_short = false) {
    for (std::size_t start = 0; start < count; start += 12) {
        const std::size_t end = std::min(count, start + 12);
        for (std::size_t r = start; r < end; ++r)
            rows[r].scale = is_short ? short_row_scale(values + r * stride, size) : row_scale(values + r * stride, size);
        for (std::size_t r = start; r < end; ++r) rows[r] = round_row(values + r * stride, size, rows[r].scale, bytes + r * size);
    }
}

// Rounds `lanes` outputs' weights, which lie `stride` floats apart for each of `size` inputs. Each
// vector of `quads`, one in four, gets the weights of four inputs.
inline void quantize_weights(const float* weights, int size, int stride, Ints* quads, float* scales,
                             bool is_short = false) {
    Floats top = all(1e-15f), squares = all(0);
    for (int start = 0; start < size; start += span)
        for (int pair = 0, end = std::min(size, start + span); pair < block; pair += 2) {
            Floats sum = all(0), most = all(0);
            for (int i = start + pair; i < end; i += block) {
                const Floats a = load(weights + i * stride), b = load(weights + (i + 1) * stride);
                sum = add(sum, mul_add(a, a, mul(b, b)));
                // AVX2 first adds two neighbours' products, with inputs up to 255, and saturates.
                most = larger(most, larger(magnitude(add(a, b)), larger(magnitude(a), magnitude(b))));
            }
            top = larger(top, most), squares = is_short ? add(squares, sum) : larger(squares, sum);
        }
    float lengths[lanes];
    store(scales, top), store(lengths, squares);
    for (int i = 0; i < lanes; ++i) scales[i] = scale_for(scales[i], lengths[i], weight_length);
    const Floats factor = divide(all(1), load(scales));
    for (int i = 0; i < size; i += 4, weights += 4 * stride)
        store_ints(quads + i, join_bytes(rounded(mul(load(weights), factor)), rounded(mul(load(weights + stride), factor)),
                                         rounded(mul(load(weights + 2 * stride), factor)),
                                         rounded(mul(load(weights + 3 * stride), factor))));
}

// Whether a row of weights keeps to the limits that `quantize_weights` keeps to.
inline bool fits_sums(const std::int8_t* row, int size) {
    int sums = 0, squares = 0;
    for (int start = 0; start < size; start += span) {
        std::int8_t own[span] = {};
        std::memcpy(own, row + start, std::min(span, size - start));
        int lengths[block / 2] = {};
        for (int i = 0; i < span; i += block)
            for (int pair = 0; pair < block / 2; ++pair) {
                const int a = own[i + 2 * pair], b = own[i + 2 * pair + 1];
                lengths[pair] += a * a + b * b, sums = std::max(sums, std::abs(a + b));
            }
        for (int length : lengths) squares = std::max(squares, length);
    }
    return sums <= 128 && squares <= (weight_length + 2) * (weight_length + 2);
}
