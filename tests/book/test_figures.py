"""Figures for both themes, for a phone and for colour-blind readers."""

from itertools import combinations

import numpy as np
import pytest
from colorspacious import cspace_convert
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.text import Text

import reversedq as rq
from reversedq.beyond import LEARNERS
from reversedq.book.charts import (
    FAST,
    PUBLISHED,
    SLOW,
    colour,
    in_dark,
    intervals,
    label_curves,
    panels,
    short,
)
from reversedq.book.page import show
from tools.phone import narrowed


def as_seen(colours):
    """Perceptual coordinates, in each theme and for each kind of colour vision."""
    colours = list(colours)
    for theme in (colours, map(in_dark, colours)):
        rgb = np.array([to_rgb(each) for each in theme])
        yield cspace_convert(rgb, "sRGB1", "CAM02-UCS")
        for kind in ("protanomaly", "deuteranomaly", "tritanomaly"):
            eyes = {"name": "sRGB1+CVD", "cvd_type": kind, "severity": 100}
            yield cspace_convert(
                cspace_convert(rgb, eyes, "sRGB1").clip(0, 1), "sRGB1", "CAM02-UCS"
            )


@pytest.mark.parametrize(
    "compared",
    [
        rq.paper.LEARNERS,
        ["ReversedQ", "RandomizedQ", "RandQL", "UCBQ", "UCBVI", "PSRL", "Planner"],
    ],
)
def test_compared_learners_have_distinct_colours(compared):
    """Black and white are 100 apart."""
    for points in as_seen(map(colour, compared)):
        for (a, one), (b, other) in combinations(zip(compared, points, strict=True), 2):
            assert np.linalg.norm(one - other) > 12.5, (a, b)


PARTS = [FAST, SLOW, PUBLISHED]


def test_the_parts_differ_from_each_other_and_from_the_papers_learners():
    for points in as_seen(PARTS):
        assert all(np.linalg.norm(one - other) > 12.5 for one, other in combinations(points, 2))
    usual = next(as_seen([*PARTS, *map(colour, rq.paper.LEARNERS)]))
    assert all(np.linalg.norm(one - other) > 15 for one, other in combinations(usual, 2))


@pytest.mark.parametrize("peer", ["PSRL", "UCBVI"])
def test_a_peer_that_the_book_draws_beside_reversedq_is_far_from_it(peer):
    for one, other in as_seen([colour(peer), colour("ReversedQ")]):
        assert np.linalg.norm(one - other) > 15


def test_actions_differ_from_each_other_and_from_the_papers_learners():
    actions = 6
    bandit = rq.MDP(np.ones((1, actions, 1)), np.zeros((1, actions)), horizon=actions)
    ax = rq.plot_policy(bandit, np.arange(actions)[:, None], Figure().subplots())
    inks = [mark.get_facecolor() for mark in ax.get_legend().get_patches()]
    assert len(inks) == actions
    for points in as_seen(inks):
        assert all(np.linalg.norm(one - other) > 12.5 for one, other in combinations(points, 2))
    usual = next(as_seen([*inks, *PARTS, *map(colour, rq.paper.LEARNERS)]))
    assert all(np.linalg.norm(one - other) > 15 for one, other in combinations(usual, 2))


def contrast(one, other):
    """WCAG's ratio, which asks 3 of a graphic."""
    light = [cspace_convert(to_rgb(each), "sRGB1", "XYZ1")[1] + 0.05 for each in (one, other)]
    return max(light) / min(light)


def test_no_colour_is_dim_in_either_theme():
    for ink in [*PARTS, *map(colour, LEARNERS)]:
        assert contrast(ink, "white") > 2.95, ink
        assert contrast(in_dark(ink), in_dark("white")) > 3.8, ink


def inside(figure, artist):
    box = artist.get_window_extent()
    return figure.bbox.padded(1).contains(*box.p0) and figure.bbox.padded(1).contains(*box.p1)


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_the_names_of_curves_that_end_together_do_not_overlap(scale):
    wide, axes = panels(1, 2)
    names = ["ReversedQ", "RandomizedQ", short("RandomizedQ-Backward-Init"), "Oracle"]
    for rank, name in enumerate(names):
        axes[0].plot([1, 2], [1, 100 + rank / 100], label=name)
    axes[0].set(yscale=scale, ylim=(1, 100))
    label_curves(axes[0])
    wide.draw_without_rendering()
    for figure in (wide, narrowed(wide)):
        figure.draw_without_rendering()
        first, second = figure.axes
        boxes = [Text.get_window_extent(label) for label in first.texts]
        assert len(boxes) == len(names)
        assert all(lower.y1 <= upper.y0 for lower, upper in combinations(boxes, 2))
        assert all(inside(figure, label) for label in first.texts)
        assert not second.get_tightbbox().count_overlaps(boxes)


def test_on_a_phone_panels_are_stacked_with_their_own_labels():
    wide, axes = panels(1, 2, sharey=True)
    for ax in axes:
        mesh = ax.pcolormesh(np.eye(2))
        ax.plot([0, 1], label="A line with quite a long name")
        ax.set_xlabel("A label that is far too long for the narrow screen of a telephone")
    axes[0].set_ylabel("Score")
    axes[1].legend()
    wide.colorbar(mesh, ax=axes, label="Share")
    wide.draw_without_rendering()
    figure = narrowed(wide)
    figure.draw_without_rendering()
    top, bottom, bar = figure.axes
    assert top.bbox.y0 > bottom.bbox.y1
    assert bar.bbox.x0 > top.bbox.x1
    assert (bottom.get_ylabel(), bar.get_ylabel()) == ("Score", "Share")
    assert bottom.get_yticklabels()
    assert all(
        inside(figure, words) for words in (top.xaxis.label, bar.yaxis.label, *figure.legends)
    )
    assert figure.legends[0].get_window_extent().y0 > top.bbox.y1
    assert axes[0].bbox.y0 == axes[1].bbox.y0  # the wide one is as it was


def test_on_a_phone_long_row_names_leave_most_of_the_width():
    wide, axes = panels(1, 2, sharey=True)
    for ax in axes:
        ax.barh(["The baseline, with every change", "Another"], [1, 2])
    wide.draw_without_rendering()
    figure = narrowed(wide)
    figure.draw_without_rendering()
    assert all(ax.get_position().width > 0.6 for ax in figure.axes)


def test_a_whole_figures_legend_is_laid_out_again():
    wide, axes = panels(1, 2)
    for name in ("RandomizedQ", "+ Backward", "+ Update", "+ Init", "ReversedQ"):
        intervals(axes[0], {"Lock": rq.Estimate(50, 1)}, label=name)
    original = wide.legend(loc="outside lower center", ncols=5)
    wide.draw_without_rendering()
    figure = narrowed(wide)
    figure.draw_without_rendering()
    (legend,) = figure.legends
    assert inside(figure, legend)
    assert len(legend.get_texts()) == 5
    assert wide.legends == [original]


def test_a_marker_hides_no_interval():
    _, ax = panels()
    intervals(ax, {"RandomizedQ-Init": rq.Estimate(50, 0.01)})
    marker, caps, _ = ax.containers[0]
    assert marker.get_fillstyle() == "none"
    assert all(cap.get_markersize() > marker.get_markersize() for cap in caps)
    assert ax.get_yticklabels()[0].get_text() == "+ Init"


def test_a_figure_needs_labelled_axes():
    figure, ax = panels()
    ax.set_xlabel("Episode")
    with pytest.raises(ValueError, match="unlabelled y axis"):
        show(figure, "A caption.", alt="Nothing.")


@pytest.mark.parametrize("layout", ["constrained", None])
@pytest.mark.parametrize("count", [2, 5])
def test_the_key_to_the_learning_curves_hides_nothing_and_takes_no_width(count, layout):
    results = rq.run(rq.Lock(), rq.paper.LEARNERS[:count], episodes=5, seeds=2)
    figure = Figure(layout=layout)
    ax = rq.plot_curves(results, figure.subplots())
    figure.draw_without_rendering()
    assert ax.get_position().width > 0.75
    assert inside(figure, ax.get_legend())
    assert ax.get_legend().get_window_extent().y1 <= ax.xaxis.label.get_window_extent().y0
