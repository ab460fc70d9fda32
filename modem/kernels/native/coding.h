// Twin of ../coding.ts, where each kernel is described.
#pragma once

#include "simd.h"

namespace pilotless {
namespace {

constexpr unsigned kPolynomialA = 0x4f, kPolynomialB = 0x6d;
constexpr size_t kMemory = 6, kStates = 64;

void convolutionalEncode(Span<uint8_t> bytes, size_t length, Span<uint8_t> coded) {
  const uint8_t* in = bytes.range(0, length);
  uint8_t* out = coded.range(0, 2 * (8 * length + kMemory));
  uint8_t outputs[2 * kStates][2];
  for (unsigned window = 0; window < 2 * kStates; window++) {
    outputs[window][0] = static_cast<uint8_t>(__builtin_parity(window & kPolynomialA));
    outputs[window][1] = static_cast<uint8_t>(__builtin_parity(window & kPolynomialB));
  }
  unsigned history = 0;
  for (size_t i = 0; i < length; i++) {
    history = history << 8 | in[i];
    UNROLL for (size_t k = 0; k < 8; k++) {
      std::memcpy(out + 16 * i + 2 * k, outputs[history >> (7 - k) & 127], 2);
    }
  }
  for (size_t k = 0; k < kMemory; k++) {
    std::memcpy(out + 16 * length + 2 * k, outputs[history << (k + 1) & 127], 2);
  }
}

void gatherLabels(Span<uint8_t> coded, Span<int32_t> order, size_t cells, size_t bits,
                  Span<uint8_t> labels) {
  need(bits <= 8, "at most 8 bits a label");
  const int32_t* source = order.range(0, cells * bits);
  uint8_t* out = labels.range(0, cells);
  for (size_t i = 0; i < cells; i++) {
    unsigned label = 0;
    for (size_t b = 0; b < bits; b++) {
      const auto index = static_cast<uint32_t>(source[b * cells + i]);
      need(index < coded.length);
      label = label << 1 | coded.data[index];
    }
    out[i] = static_cast<uint8_t>(label);
  }
}

double scatterSoft(Span<float> soft, Span<int32_t> order, size_t slots, Span<float> coded,
                   size_t codedBits) {
  const float* in = soft.range(0, slots);
  const int32_t* target = order.range(0, slots);
  float* out = coded.range(0, codedBits);
  for (size_t i = 0; i < codedBits; i++) out[i] = 0;
  for (size_t i = 0; i < slots; i++) {
    const auto index = static_cast<uint32_t>(target[i]);
    need(index < codedBits);
    out[index] += in[i];
  }
  Floats sum{};
  sweep(codedBits, [&](size_t i, auto n) { sum += magnitude(load(out + i, n)); });
  return total(sum) / static_cast<double>(codedBits);
}

// The 64 path metrics as vectors of 16 bits. Beside each goes the state in which its survivor
// stood at the last checkpoint, so the trace back takes one step per checkpoint, not per bit.
class Trellis {
  static constexpr size_t kWidth = kVectorBytes / sizeof(int16_t), kHalf = kStates / kWidth / 2;
  using Shorts = Vector<int16_t, kWidth>;
  Shorts metric[2 * kHalf], origin[2 * kHalf], states[2 * kHalf], signA[kHalf], signB[kHalf];

 public:
  INLINE Trellis() {
    int16_t values[4][kStates];
    for (unsigned s = 0; s < kStates; s++) {
      values[0][s] = s == 0 ? 0 : -13000;
      values[1][s] = static_cast<int16_t>(s);
      values[2][s] = __builtin_parity(2 * s & kPolynomialA) ? -1 : 1;
      values[3][s] = __builtin_parity(2 * s & kPolynomialB) ? -1 : 1;
    }
    std::memcpy(metric, values[0], sizeof metric);
    std::memcpy(states, values[1], sizeof states);
    std::memcpy(origin, values[1], sizeof origin);
    std::memcpy(signA, values[2], sizeof signA);
    std::memcpy(signB, values[3], sizeof signB);
  }

  INLINE void step(int16_t softA, int16_t softB) {
    Shorts nextMetric[2 * kHalf], nextOrigin[2 * kHalf];
    UNROLL for (size_t v = 0; v < kHalf; v++) {
      const Shorts branch = signA[v] * softA + signB[v] * softB;
      const Shorts low0 = metric[v] + branch, high0 = metric[v + kHalf] - branch;
      const Shorts low1 = metric[v] - branch, high1 = metric[v + kHalf] + branch;
      const Shorts best0 = larger(high0, low0), best1 = larger(high1, low1);
      const Shorts from0 = best0 == low0 ? origin[v] : origin[v + kHalf];
      const Shorts from1 = best1 == low1 ? origin[v] : origin[v + kHalf];
      nextMetric[2 * v] = zipLow(best0, best1);
      nextMetric[2 * v + 1] = zipHigh(best0, best1);
      nextOrigin[2 * v] = zipLow(from0, from1);
      nextOrigin[2 * v + 1] = zipHigh(from0, from1);
    }
    UNROLL for (size_t v = 0; v < 2 * kHalf; v++) {
      metric[v] = nextMetric[v];
      origin[v] = nextOrigin[v];
    }
  }

  INLINE void checkpoint(int16_t* to) {
    const int16_t base = metric[0][0];
    UNROLL for (size_t v = 0; v < 2 * kHalf; v++) {
      const Shorts saved = origin[v];
      std::memcpy(to + v * kWidth, &saved, sizeof saved);
      origin[v] = states[v];
      metric[v] -= base;
    }
  }
};

void viterbi(Span<float> soft, size_t length, float scale, Span<int16_t> scratch,
             Span<uint8_t> bytes) {
  const size_t steps = 8 * length + kMemory, groups = (steps + kMemory - 1) / kMemory;
  const float* in = soft.range(0, 2 * steps);
  int16_t* origins = scratch.range(0, groups * kStates);
  uint8_t* out = bytes.range(0, length);

  // The first group is the short one, so that the last ends on the terminated state.
  Trellis trellis;
  constexpr size_t kBatch = 32 * kMemory;
  size_t untilCheckpoint = steps - (groups - 1) * kMemory, group = 0;
  for (size_t start = 0; start < steps; start += kBatch) {
    const size_t count = smaller(kBatch, steps - start);
    int16_t levels[2 * kBatch];
    sweep(2 * count, [&](size_t i, auto n) {
      const Floats level = nearest(clamp(load(in + 2 * start + i, n) * scale, -511, 511));
      store(levels + i,
            __builtin_convertvector(__builtin_convertvector(level, Ints), Vector<int16_t>));
    });
    for (size_t t = 0; t < count; t++) {
      trellis.step(levels[2 * t], levels[2 * t + 1]);
      if (--untilCheckpoint > 0) continue;
      trellis.checkpoint(origins + kStates * group++);
      untilCheckpoint = kMemory;
    }
  }

  // A state is the last six input bits, so the checkpoints spell the message backwards.
  unsigned state = 0, pending = 0, pendingBits = 0;
  while (--group > 0) {
    state = static_cast<unsigned>(origins[kStates * group + state]) % kStates;
    pending |= state << pendingBits;
    pendingBits += kMemory;
    if (pendingBits < 8 || length == 0) continue;
    out[--length] = static_cast<uint8_t>(pending);
    pending >>= 8;
    pendingBits -= 8;
  }
}

}  // namespace
}  // namespace pilotless
