// Times liquid-dsp's receivers on uncoded QPSK frames held in memory.
//
//   liquid flexframe|ofdm|search PAYLOAD_BYTES FRAMES SNR_DB SECONDS
//
// Prints the frames played, the frames that came out intact, and the CPU seconds spent receiving.
// `search` gives flexframe only noise, and counts samples in place of frames.
// With no arguments it prints the library's version.
#include <complex.h>
#include <liquid/liquid.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { kTones = 64, kPrefix = 16, kTaper = 4, kBlock = kTones + kPrefix, kChunk = 4096 };

static unsigned char* sent;
static unsigned payloadBytes;
static unsigned long intact;
static float complex* samples;
static size_t sampleCount;

static int onFrame(unsigned char* header, int headerValid, unsigned char* payload, unsigned length,
                   int payloadValid, framesyncstats_s stats, void* user) {
  (void)header, (void)stats, (void)user;
  intact += headerValid && payloadValid && length == payloadBytes && !memcmp(payload, sent, length);
  return 0;
}

// Lengthens the recording by a block of silence and returns it.
static float complex* nextBlock(void) {
  samples = realloc(samples, (sampleCount + kBlock) * sizeof *samples);
  if (!samples) exit(1);
  sampleCount += kBlock;
  return memset(samples + sampleCount - kBlock, 0, kBlock * sizeof *samples);
}

static void record(int ofdm, unsigned frames, float snrDb) {
  const unsigned char header[16] = {0};
  flexframegenprops_s single = {LIQUID_CRC_32, LIQUID_FEC_NONE, LIQUID_FEC_NONE, LIQUID_MODEM_QPSK};
  ofdmflexframegenprops_s multi = {single.check, single.fec0, single.fec1, single.mod_scheme};
  flexframegen singleSender = flexframegen_create(&single);
  ofdmflexframegen multiSender = ofdmflexframegen_create(kTones, kPrefix, kTaper, NULL, &multi);
  for (unsigned frame = 0; frame < frames; frame++) {
    nextBlock();
    if (ofdm) {
      ofdmflexframegen_assemble(multiSender, header, sent, payloadBytes);
      while (!ofdmflexframegen_write(multiSender, nextBlock(), kBlock)) continue;
    } else {
      flexframegen_assemble(singleSender, header, sent, payloadBytes);
      while (!flexframegen_write_samples(singleSender, nextBlock(), kBlock)) continue;
    }
  }
  nextBlock();
  const float deviation = powf(10, -snrDb / 20) / sqrtf(2);
  for (size_t i = 0; i < sampleCount; i++) samples[i] += deviation * (randnf() + I * randnf());
}

int main(int argc, char** argv) {
  if (argc != 6) return puts(liquid_libversion()) < 0;
  const int ofdm = !strcmp(argv[1], "ofdm");
  const unsigned frames = (unsigned)atoi(argv[3]);
  payloadBytes = (unsigned)atoi(argv[2]);
  sent = malloc(payloadBytes);
  for (unsigned i = 0; i < payloadBytes; i++) sent[i] = (unsigned char)rand();
  record(ofdm, frames, strtof(argv[4], NULL));
  const int search = !strcmp(argv[1], "search");
  for (size_t i = 0; search && i < sampleCount; i++) samples[i] = randnf() + I * randnf();

  flexframesync single = flexframesync_create(onFrame, NULL);
  ofdmflexframesync multi = ofdmflexframesync_create(kTones, kPrefix, kTaper, NULL, onFrame, NULL);
  const clock_t start = clock();
  unsigned long played = 0;
  double seconds;
  do {
    for (size_t at = 0; at < sampleCount; at += kChunk) {
      const unsigned count = sampleCount - at < kChunk ? sampleCount - at : kChunk;
      if (ofdm) {
        ofdmflexframesync_execute(multi, samples + at, count);
      } else {
        flexframesync_execute(single, samples + at, count);
      }
    }
    played += search ? sampleCount : frames;
    seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
  } while (seconds < atof(argv[5]));
  printf("%lu %lu %f\n", played, search && !intact ? played : intact, seconds);
  return 0;
}
