"""Usage: python -m beat_network COURSE LEADS_FOLDER WEIGHTS_JSON ANSWERS_JSON"""

import json
import sys
from collections.abc import Callable
from dataclasses import dataclass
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

BATCH = 32
SIMULATED_LEADS = 12_000
# The loss of each output: beat, ventricular, fibrillation.
LOSS_WEIGHTS = torch.tensor([1, 0.03, 0.04])
REPORT_STEPS = 1000
# `ventricular` is `mitdb`, around a ventricular beat. `project` is from the project's own simulator.
SOURCES = ("mitdb", "ventricular", "ludb", "simulated", "cinc2017", "cinc2015", "project")


@dataclass
class Course:
    seed: int
    steps: int
    # The share of the examples that each source gives.
    shares: tuple[float, ...]
    # The learning rate at a step, as a share of the highest.
    pace: Callable[[int], float]
    # After this step, the network marks the beats of the leads that nobody has marked.
    labelling_step: int
    # It goes on from the weights that the last course wrote.
    resumes: bool = False


# The first teaches beats at large. The second adds the project's hard cases. The third settles the weights.
COURSES = {
    "first": Course(
        seed=1,
        steps=5000,
        shares=(0.12, 0.12, 0.15, 0.3, 0.26, 0.05),
        pace=lambda step: min((step + 1) / 100, 1, 1.4 * (1 - step / 14_000)),
        labelling_step=2100,
    ),
    "second": Course(
        seed=2,
        steps=5000,
        shares=(0.11, 0.12, 0.13, 0.19, 0.24, 0.04, 0.17),
        pace=lambda step: min((step + 1) / 100, 0.8 * (1 - step / 8000)),
        labelling_step=1,
        resumes=True,
    ),
    "third": Course(
        seed=3,
        steps=1000,
        shares=(0.14, 0.14, 0.13, 0.19, 0.22, 0.04, 0.14),
        pace=lambda step: min((step + 1) / 100, 0.25 * (1 - step / 1000)),
        labelling_step=1,
        resumes=True,
    ),
}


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


def make_batch(random: Generator, sets: dict[str, list[Lead]], shares: tuple[float, ...]) -> tuple[Tensor, Tensor]:
    examples = []
    for source in random.choice(SOURCES[: len(shares)], BATCH, p=shares):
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


def train(course: Course, folder: Path, weights: Path, answers: Path) -> None:
    torch.set_num_threads(1)
    torch.manual_seed(course.seed)
    random = np.random.default_rng(course.seed)
    sets = read_leads(folder)
    shapes, ventricular_shapes = collect_shapes(sets["ludb"]), collect_ventricular_shapes(sets["mitdb"], random)
    sets["simulated"] = [simulate_lead(random, shapes, ventricular_shapes) for _ in range(SIMULATED_LEADS)]
    sets["ventricular"] = [lead for lead in sets["mitdb"] if (lead.ventricular == 1).sum() >= 10]

    network = BeatNetwork()
    if course.resumes:
        samples = torch.cat([make_batch(random, sets, course.shares)[0] for _ in range(8)])
        network.load(json.loads(weights.read_text()), samples)
    matrices = [block.weight for block in network.blocks]
    others = [values for values in network.parameters() if all(values is not matrix for matrix in matrices)]
    optimisers = [
        torch.optim.Muon(matrices, lr=0.012, weight_decay=0.02),
        torch.optim.AdamW(others, lr=0.004, weight_decay=0.01, fused=True),
    ]
    schedules = [torch.optim.lr_scheduler.LambdaLR(optimiser, course.pace) for optimiser in optimisers]
    total = torch.zeros(len(LOSS_WEIGHTS))
    for step in range(1, course.steps + 1):
        inputs, targets = make_batch(random, sets, course.shares)
        losses = measure_losses(network.train()(inputs), targets)
        network.zero_grad()
        torch.autograd.backward(losses @ LOSS_WEIGHTS)
        for optimiser, schedule in zip(optimisers, schedules, strict=True):
            optimiser.step()
            schedule.step()
        total += losses.detach()
        if step == course.labelling_step:
            for lead in sets["cinc2017"] + sets["cinc2015"]:
                mark_own_beats(network.eval(), lead)
        if step % REPORT_STEPS == 0:
            print(f"Step {step} of {course.steps}: losses {(total / REPORT_STEPS).numpy().round(4)}", flush=True)
            total.zero_()
            save(network.eval(), next(lead for lead in sets["simulated"] if 1 in lead.ventricular), weights, answers)


train(COURSES[sys.argv[1]], *map(Path, sys.argv[2:]))
