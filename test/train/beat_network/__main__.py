"""Usage: python -m beat_network LEADS_FOLDER WEIGHTS_JSON ANSWERS_JSON"""

import json
import sys
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from scipy.signal import find_peaks
from torch import Tensor

from .augment import make_example, pick
from .leads import RATE_HZ, STORED_HZ, UNKNOWN, Lead, read_leads
from .network import STRIDE, BeatNetwork, encode, make_input
from .simulate import collect_shapes, collect_ventricular_shapes, simulate_lead

SEED = 1
STEPS = 14_000
BATCH = 32
SIMULATED_LEADS = 12_000
# The share of the examples that each source gives. `ventricular` is `mitdb`, around a ventricular beat.
SHARES = {"mitdb": 0.12, "ventricular": 0.12, "ludb": 0.15, "simulated": 0.3, "cinc2017": 0.26, "cinc2015": 0.05}
# The loss of each output: beat, ventricular, fibrillation.
LOSS_WEIGHTS = torch.tensor([1, 0.03, 0.04])
# At these shares of the training, the network marks the beats of the leads that nobody has marked.
SELF_LABELLING = (0.15, 0.5)
REPORT_STEPS = 1000


@torch.no_grad()
def mark_own_beats(network: BeatNetwork, lead: Lead) -> None:
    """Noisy-student labels (Xie 2020): what the network is sure of in a plain lead, it must then find in noise."""
    signal = make_input(lead.samples[:: STORED_HZ // RATE_HZ])
    beat = torch.sigmoid(network(torch.cat([signal, -signal]))).mean(dim=0)[0].numpy()
    frames = find_peaks(beat, height=0.12, distance=4)[0]
    before, top, after = beat[frames - 1], beat[frames], beat[frames + 1]
    times = (frames + 0.5 * (after - before) / (2 * top - before - after + 1e-6)) * STRIDE / RATE_HZ
    lead.beats = times[top > 0.6]
    lead.ventricular = np.full(len(lead.beats), 0.0 if lead.diagnosis == "normal" else UNKNOWN)
    edges = np.concatenate([[0], lead.beats, [lead.seconds]])
    # A long cycle may hide a beat of a kind that the network has yet to learn.
    long = np.flatnonzero(np.diff(edges) > min(2, 1.5 * np.median(np.diff(edges))))
    lead.unmarked = [(time - 0.2, time + 0.2) for time in times[top <= 0.6]]
    lead.unmarked += [(edges[at] + 0.15, edges[at + 1] - 0.15) for at in long]


def make_batch(random: Generator, sets: dict[str, list[Lead]]) -> tuple[Tensor, Tensor]:
    examples = []
    for source in random.choice(list(SHARES), BATCH, p=list(SHARES.values())):
        lead = pick(random, sets[source])
        around = random.choice(lead.beats[lead.ventricular == 1]) if source == "ventricular" else None
        examples.append(make_example(random, lead, sets["noise"], around))
    inputs, targets = (torch.tensor(np.stack(part), dtype=torch.float32) for part in zip(*examples, strict=True))
    return inputs, targets


def measure_losses(log_odds: Tensor, targets: Tensor) -> Tensor:
    known = ~targets.isnan()
    losses = torch.nn.functional.binary_cross_entropy_with_logits(log_odds, targets.nan_to_num(), reduction="none")
    return (losses * known).sum(dim=(0, 2)) / known.sum(dim=(0, 2)).clamp(min=1)


def save(network: BeatNetwork, example: Lead, weights: Path, answers: Path) -> None:
    """Writes the weights, and what PyTorch makes of one trace, for the test of the TypeScript."""
    samples = example.samples[:: STORED_HZ // RATE_HZ].astype(np.float32)
    with torch.no_grad():
        chances = torch.sigmoid(network(make_input(samples)))[0]
    answer = {"samples": encode(torch.tensor(samples)), "outputs": [encode(row) for row in chances]}
    for path, content in ((weights, network.export()), (answers, answer)):
        path.write_text(json.dumps(content, indent=2) + "\n")


def train(folder: Path, weights: Path, answers: Path) -> None:
    torch.set_num_threads(1)
    torch.manual_seed(SEED)
    random = np.random.default_rng(SEED)
    sets = read_leads(folder)
    shapes, ventricular_shapes = collect_shapes(sets["ludb"]), collect_ventricular_shapes(sets["mitdb"], random)
    sets["simulated"] = [simulate_lead(random, shapes, ventricular_shapes) for _ in range(SIMULATED_LEADS)]
    sets["ventricular"] = [lead for lead in sets["mitdb"] if (lead.ventricular == 1).sum() >= 10]

    network = BeatNetwork()
    matrices = [block.weight for block in network.blocks]
    others = [values for values in network.parameters() if all(values is not matrix for matrix in matrices)]
    optimisers = [
        torch.optim.Muon(matrices, lr=0.012, weight_decay=0.02),
        torch.optim.AdamW(others, lr=0.004, weight_decay=0.01, fused=True),
    ]
    schedules = [
        torch.optim.lr_scheduler.LambdaLR(optimiser, lambda step: min((step + 1) / 100, 1, 1.4 * (1 - step / STEPS)))
        for optimiser in optimisers
    ]
    total = torch.zeros(len(LOSS_WEIGHTS))
    for step in range(1, STEPS + 1):
        inputs, targets = make_batch(random, sets)
        losses = measure_losses(network.train()(inputs), targets)
        network.zero_grad()
        torch.autograd.backward(losses @ LOSS_WEIGHTS)
        for stepper in (*optimisers, *schedules):
            stepper.step()
        total += losses.detach()
        if step in [round(share * STEPS) for share in SELF_LABELLING]:
            for lead in sets["cinc2017"] + sets["cinc2015"]:
                mark_own_beats(network.eval(), lead)
        if step % REPORT_STEPS == 0:
            print(f"Step {step} of {STEPS}: losses {(total / REPORT_STEPS).numpy().round(4)}", flush=True)
            total.zero_()
            save(network.eval(), next(lead for lead in sets["simulated"] if 1 in lead.ventricular), weights, answers)


train(*map(Path, sys.argv[1:]))
