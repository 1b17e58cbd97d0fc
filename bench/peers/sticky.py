"""W2 in pyhsmm. Arguments and output are those of protocol.R."""

import json
import pathlib
import re
import sys
import time

import numpy as np
import pyhsmm

STATES = 20


def build_model(y):
    # InverseGamma(2, 0.5) has nu_0 = 2 * shape and sigmasq_0 = scale / shape.
    base = {"mu_0": 0.0, "kappa_0": 0.1, "nu_0": 4.0, "sigmasq_0": 0.25}
    model = pyhsmm.models.WeakLimitStickyHDPHMM(
        obs_distns=[pyhsmm.distributions.ScalarGaussianNIX(**base) for _ in range(STATES)],
        gamma=3.0,
        alpha=3.0,
        kappa=50.0,
        init_state_distn="uniform",
    )
    model.add_data(y)
    return model


def watch(model, y):
    path = model.stateseqs[0]
    mean = np.array([state.mu for state in model.obs_distns]).ravel()[path]
    variance = np.array([state.sigmasq for state in model.obs_distns]).ravel()[path]
    sizes = np.bincount(path)
    return {
        "log_likelihood": -0.5 * np.sum(np.log(2 * np.pi * variance) + (y - mean) ** 2 / variance),
        "occupied": np.count_nonzero(sizes),
        "largest_share": sizes.max() / y.size,
        "switches": np.count_nonzero(np.diff(path)),
        "mean_log_variance": np.log(variance).mean(),
    }


def peak_megabytes():
    status = pathlib.Path("/proc/self/status")
    if not status.exists():
        return None
    return int(re.search(r"VmHWM:\s*(\d+)", status.read_text()).group(1)) / 1024


def main():
    y = np.loadtxt(sys.argv[1], skiprows=1)
    seed, warmup, sweeps = map(int, sys.argv[2:5])
    np.random.seed(seed)
    model = build_model(y)
    for _ in range(warmup):
        model.resample_model()

    seconds, draws = 0.0, {}
    for _ in range(sweeps):
        began = time.process_time()
        model.resample_model()
        seconds += time.process_time() - began
        for name, value in watch(model, y).items():
            draws.setdefault(name, []).append(float(value))
    chain = {"sweeps": sweeps, "seconds": seconds, "peakMegabytes": peak_megabytes(), "draws": draws}
    print(json.dumps(chain))


main()
