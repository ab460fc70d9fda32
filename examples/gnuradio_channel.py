"""Passes two antennas' samples through GNU Radio's own fading and channel blocks.

    pilotless tx --in photo.jpg --to sent.cf32
    python3 gnuradio_channel.py sent.cf32 heard.cf32
    pilotless rx --from heard.cf32 --out copy.jpg
"""

import sys

from gnuradio import blocks, channels, gr

DOPPLER = 2e-5  # cycles per sample
DELAYS, AMPLITUDES = [3.0, 4.6, 8.3], [0.75, 0.55, 0.37]  # in samples, and of 12 taps
SIGNAL_POWER, SNR_DB = 1 / 8, 25

graph = gr.top_block()
antennas = blocks.deinterleave(gr.sizeof_gr_complex)
air = blocks.add_cc()
graph.connect(blocks.file_source(gr.sizeof_gr_complex, sys.argv[1]), antennas)
for antenna in range(2):
    seed = 1 + 10 * antenna
    fading = channels.selective_fading_model(16, DOPPLER, False, 0, seed, DELAYS, AMPLITUDES, 12)
    graph.connect((antennas, antenna), fading, (air, antenna))
radio = channels.channel_model(
    noise_voltage=(SIGNAL_POWER / 10 ** (SNR_DB / 10)) ** 0.5,
    frequency_offset=0.012,
    epsilon=1 + 50e-6,
    noise_seed=1,
)
graph.connect(air, radio, blocks.file_sink(gr.sizeof_gr_complex, sys.argv[2]))
graph.run()
