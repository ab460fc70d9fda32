// The table of kernels, compiled once per instruction set under the name KERNEL_TABLE.
#include "coding.h"
#include "convert.h"
#include "correlate.h"
#include "differential.h"
#include "emulate.h"
#include "filter.h"
#include "iterate.h"
#include "kernels-residue.h"
#include "kernels-trellis.h"
#include "kernels-turbo.h"
#include "ofdm.h"
#include "rotate.h"

#define KERNEL(name) \
  { #name, Adaptor < name> ::arity, Adaptor < name> ::call }

namespace pilotless {

const Kernel KERNEL_TABLE[] = {
    KERNEL(convolutionalEncode),
    KERNEL(gatherLabels),
    KERNEL(scatterSoft),
    KERNEL(viterbi),
    KERNEL(unpack),
    KERNEL(gather),
    KERNEL(groupExtrinsic),
    KERNEL(outerExtrinsic),
    KERNEL(pack),
    KERNEL(splitChannel),
    KERNEL(mergeChannel),
    KERNEL(mergePair),
    KERNEL(removeSpikes),
    KERNEL(sumSamples),
    KERNEL(repeatMetric),
    KERNEL(firstAbove),
    KERNEL(segmentCorrelations),
    KERNEL(addCrossPower),
    KERNEL(differentialEncode),
    KERNEL(differentialProducts),
    KERNEL(softDemap),
    KERNEL(decisionSums),
    KERNEL(addNoise),
    KERNEL(sumSinusoids),
    KERNEL(joinKnots),
    KERNEL(multiplyAdd),
    KERNEL(blend),
    KERNEL(affine),
    KERNEL(compress),
    KERNEL(quantise),
    KERNEL(filter),
    KERNEL(upsampleFilter),
    KERNEL(takeSymbols),
    KERNEL(resample),
    KERNEL(ofdmAnalyse),
    KERNEL(ofdmSynthesise),
    KERNEL(limit),
    KERNEL(rotate),
    KERNEL(rotateBySteps),
    // clang-format off
    RESIDUE_KERNELS
        // clang-format on
        // clang-format off
    TRELLIS_KERNELS
            // clang-format on
            // clang-format off
    TURBO_KERNELS
    // clang-format on
    {nullptr, 0, nullptr},
};

}  // namespace pilotless
