#pragma once

#include "beliefs.h"
#include "quaternion.h"
#include "turbo.h"

#define TURBO_KERNELS                                                                     \
  KERNEL(gatherBeliefs), KERNEL(regroupBeliefs), KERNEL(quaternionLags),                  \
      KERNEL(quaternionFactors), KERNEL(quaternionExpanded), KERNEL(quaternionSurvivors), \
      KERNEL(turboConstituent), KERNEL(turboJoin),
