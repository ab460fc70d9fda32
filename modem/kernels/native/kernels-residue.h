#pragma once

#include "feedback.h"
#include "residue.h"

#define RESIDUE_KERNELS KERNEL(feedbackDetect), KERNEL(extendResidues), KERNEL(chaseDecode),
