"""Times GNU Radio's ofdm_rx on uncoded QPSK frames held in memory.

    gnuradio_ofdm.py PAYLOAD_BYTES FRAMES SNR_DB SECONDS

Prints the frames played, the frames that came out intact, and the CPU seconds of all its threads.
With no arguments it prints GNU Radio's version.
"""

import sys
import time

import numpy
from gnuradio import blocks, digital, gr

FORMAT = {"fft_len": 64, "cp_len": 16, "packet_length_tag_key": "length", "bps_payload": 2}
PAUSE_SAMPLES = 160


def run(*chain):
    graph = gr.top_block()
    graph.connect(*chain)
    start = time.process_time()
    graph.run()
    return time.process_time() - start


def record(payload, frames, snr_db, random):
    sender = digital.ofdm_tx(**FORMAT)
    sink = blocks.vector_sink_c()
    tagger = blocks.stream_to_tagged_stream(1, 1, len(payload), "length")
    run(blocks.vector_source_b(payload), tagger, sender, sink)
    frame = numpy.array(sink.data())
    samples = numpy.tile(numpy.append(frame / frame.std(), numpy.zeros(PAUSE_SAMPLES)), frames)
    noise = random.normal(size=(len(samples), 2)) @ [1, 1j]
    return samples + noise * 10 ** (-snr_db / 20) / 2**0.5


def main(payload_bytes, frames, snr_db, seconds):
    random = numpy.random.default_rng(1)
    payload = random.integers(256, size=int(payload_bytes)).tolist()
    samples = record(payload, int(frames), snr_db, random).tolist()
    played = intact = spent = 0
    while spent < seconds:
        sink = blocks.vector_sink_b()
        spent += run(blocks.vector_source_c(samples), digital.ofdm_rx(**FORMAT), sink)
        heard = numpy.array(sink.data()).reshape(-1, len(payload))
        played += int(frames)
        intact += int((heard == payload).all(axis=1).sum())
    print(played, intact, spent)


if len(sys.argv) == 1:
    print(gr.version())
else:
    main(*map(float, sys.argv[1:]))
