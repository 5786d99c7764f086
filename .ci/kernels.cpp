// Runs seeded networks, encoders, products and sums of rows through the int8 kernel for vectors of BITS, and writes
// every result to standard output as raw bytes. Without BITS, it prints the widest of this CPU.
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <random>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#include "network.hpp"

using namespace lcfrs_int8;

namespace {

std::mt19937 generator(1);
std::deque<std::vector<float>> arrays;

// The standard defines the generator's numbers exactly, but not those of its distributions.
const float* draw(std::size_t size, float limit) {
    std::vector<float>& values = arrays.emplace_back(size);
    for (float& value : values) value = (static_cast<int>(generator() >> 8) - (1 << 23)) * 0x1p-23f * limit;
    return values.data();
}

template <class T>
void write(const std::vector<T>& values) {
    std::fwrite(values.data(), sizeof(T), values.size(), stdout);
}

struct Shape {
    int members, inputs, width, depth, heads, look_back, head_width, pointer_width, supertags;
    float limit;  // of the weights: large ones drive the gates and the exponentials to their ends
    float margin;
    int input_rank = 0, state_rank = 0, head_rank = 0, common = 0;
};

constexpr int distances = 16, word_classes = 11, k = 20;

Weights draw_weights(const Shape& shape) {
    const auto matrix = [&](int outputs, int inputs) {
        return Matrix{draw(outputs * inputs, shape.limit), draw(outputs, shape.limit), outputs, inputs};
    };
    const int both = 2 * shape.width, inner = shape.heads * head_width;
    Weights weights;
    weights.norm = matrix(shape.inputs, 1);
    const auto lstm = [&](int inputs) {
        return LstmWeights{matrix(4 * shape.width, inputs), matrix(shape.state_rank, shape.width),
                           matrix(4 * shape.width, shape.state_rank ? shape.state_rank : shape.width)};
    };
    for (int layer = 0; layer < shape.depth; ++layer) {
        const int rank = layer ? shape.input_rank : 0, inputs = rank ? rank : layer ? both : shape.inputs;
        weights.layers.push_back({matrix(rank, both), lstm(inputs), lstm(inputs)});
    }
    if (shape.heads)
        weights.attention = {matrix(both, 1), matrix(3 * inner, both), matrix(both, inner),
                             matrix(shape.heads, 2 * distances + 1)};
    weights.attention_layer = 0;
    weights.distances = distances;
    weights.pointer_size = shape.pointer_width ? 2 * shape.pointer_width + distances : 0;
    const int read = both * (1 + shape.look_back);
    weights.narrow = matrix(shape.head_rank, read);
    weights.project = matrix(2 * (shape.head_width + weights.pointer_size), shape.head_rank ? shape.head_rank : read);
    weights.common = shape.common;
    if (shape.common) weights.screen = matrix(shape.common + 32, shape.head_width);
    weights.supertags = matrix(shape.supertags, shape.head_width);
    weights.words = matrix(word_classes, shape.head_width);
    return weights;
}

void score(const Shape& shape, int bits) {
    std::vector<Weights> members;
    for (int m = 0; m < shape.members; ++m) members.push_back(draw_weights(shape));
    const std::vector<std::int64_t> lengths = {5, 1, 70, 17, 16, 2, 33, 9, 4};
    std::size_t words = 0, pairs = 0;
    for (std::int64_t length : lengths) words += length, pairs += length * length;
    std::vector<std::int32_t> supertags(words * k);
    std::vector<float> log_probs(words * k), classes(words * word_classes), boundaries(2 * pairs);
    Job job;
    job.vectors = draw(words * shape.members * shape.inputs, 1);
    job.k = k, job.margin = shape.margin, job.boundary_weight = 0.3f;
    job.supertags = supertags.data(), job.log_probs = log_probs.data(), job.words = classes.data();
    if (shape.pointer_width) job.first = boundaries.data(), job.last = boundaries.data() + pairs;
    job.plan(lengths.data(), lengths.size());
    const std::unique_ptr<Network> network = make_network(members, bits);
    while (network->work(job)) {}
    write(supertags), write(log_probs), write(classes), write(boundaries);
}

void sum(std::size_t width, bool is_scaled, int bits) {
    const std::vector<std::int64_t> bounds = {0, 1, 1, 8, 40};
    std::vector<std::int64_t> rows(40);
    for (std::int64_t& row : rows) row = generator() % 30;
    std::vector<float> out(4 * width);
    sum_rows({draw(30 * width, 1), rows.data(), bounds.data(), is_scaled ? draw(40, 1) : nullptr, width, 4, out.data()},
             bits);
    write(out);
}

void multiply(int rows, int inputs, int outputs, bool is_turned, int bits) {
    const auto view = [&](int count) {
        return View{draw(count * inputs, 1), count, inputs, is_turned ? 1 : inputs, is_turned ? count : 1};
    };
    const View weights = view(outputs), given = view(rows);
    std::vector<float> out(rows * outputs);
    make_product(weights, draw(outputs, 1), bits)->apply(given, is_turned ? 7 : 0, out.data());
    write(out);
}

void encode(int embedded, int width, int heads, int inner, int bits) {
    std::deque<std::vector<std::int8_t>> bytes;
    const auto floats = [](int outputs, int inputs) {
        return Matrix{draw(outputs * inputs, 1), draw(outputs, 1), outputs, inputs};
    };
    const auto smoothed = [&](int outputs, int inputs) {
        Matrix matrix = floats(outputs, inputs);
        std::vector<float>& scales = arrays.emplace_back(outputs);
        round_weights({matrix.weights, outputs, inputs, inputs, 1}, bytes.emplace_back(outputs * inputs).data(),
                      scales.data(), bits);
        matrix.bytes = bytes.back().data(), matrix.scales = scales.data();
        return SmoothedMatrix{matrix, draw(inputs, 0.5f), draw(inputs, 0.1f)};
    };
    BertWeights weights{floats(embedded, 1), floats(embedded == width ? 0 : width, embedded), {}, heads, 1e-12f, 2, draw(6, 1)};
    for (int layer = 0; layer < 2; ++layer)
        weights.layers.push_back({smoothed(3 * width, width), smoothed(width, width), smoothed(inner, width),
                                  smoothed(width, inner), floats(width, 1), floats(width, 1)});
    const std::int64_t lengths[] = {3, 70, 17, 16}, starts[] = {1, 4, 60, 74, 100}, sizes[] = {1, 3, 12, 2, 5};
    std::vector<float> out(5 * 2 * width);
    make_bert(weights, bits)->encode({draw(106 * embedded, 1), lengths, starts, sizes, 106, 4, 5, out.data()});
    write(out);
}

void learn(int steps, int sentences, int width, int bits) {
    const std::size_t size = steps * sentences * width;
    const float* given = draw(4 * size, 2);
    std::vector<float> gates(given, given + 4 * size), cells(size), states(size), d_gates(4 * size);
    const Recurrence lstm{draw(4 * width * width, 0.3f), steps, sentences, width, gates.data(), cells.data(), states.data()};
    recur(lstm, bits);
    recur_back(lstm, draw(size, 1), d_gates.data(), 7, bits);
    write(states), write(d_gates);
}

}  // namespace

int main(int count, char** arguments) {
#ifdef _WIN32
    _setmode(_fileno(stdout), _O_BINARY);
#endif
    if (count < 2) return std::printf("%d\n", vector_bits()) < 0;
    const int bits = std::atoi(arguments[1]);
    const Shape shapes[] = {
        {1, 128, 192, 3, 0, 0, 192, 64, 1001, 0.15f, 8},  // the defaults of the architecture
        {3, 21, 32, 2, 3, 1, 48, 16, 37, 0.3f, 100},
        {2, 45, 48, 1, 1, 1, 16, 48, 130, 3, 30},
        {1, 3, 16, 2, 0, 0, 32, 0, 21, 1, 1},
        {1, 21, 64, 2, 1, 1, 32, 16, 301, 0.3f, 0.5f, 80, 48, 64, 48},
    };
    for (const Shape& shape : shapes) score(shape, bits);
    for (std::size_t width : {3, 21, 128, 175})
        for (bool is_scaled : {false, true}) sum(width, is_scaled, bits);
    for (bool is_turned : {false, true}) multiply(57, 301, 70, is_turned, bits), multiply(3, 128, 64, is_turned, bits);
    learn(9, 7, 48, bits);
    encode(128, 128, 2, 272, bits), encode(10, 39, 3, 50, bits);
}
