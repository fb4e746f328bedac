"""The rules of the default model that a named constant or function can switch off.

A rule has a test that fails without it. Most also have a measure in `rule_measures.py`. The names
are those of the table in `results.md`, where each reads on from the one above it.
"""

from typing import Any, NamedTuple

import numpy as np


class Rule(NamedTuple):
    name: str
    #: A module of the package, a name in it, and the value that switches the rule off.
    module: str
    attribute: str
    without: Any
    measure: str | None
    test: str


RULES = [
    Rule("the centre of the good levels is taken", "core.crisp.levels",
         "_GOOD", 0.9999,
         "seeds_agree", "test_seeds_agree_where_levels_are_close"),
    Rule("starts that disagree are joined by more", "core.crisp.starts",
         "_MOST", 2,
         "seeds_agree", "test_seeds_agree_where_levels_are_close"),
    Rule("starts that agree get no pass", "core.crisp.levels",
         "SETTLED", 2,
         "passes", "test_a_level_that_the_starts_agree_on_gets_no_leiden_pass"),
    Rule("a warning if the starts hardly agree", "core.crisp.firmness",
         "_NO_AGREEMENT", 0,
         "noise_warns", "test_starts_that_hardly_agree_say_so"),
    Rule("or if modularity is near chance", "core.crisp.firmness",
         "_NEAR_CHANCE", 0,
         "noise_warns", "test_small_random_graphs_mostly_say_so_too"),
    Rule("unless the starts agree well", "core.crisp.firmness",
         "_FAIR_AGREEMENT", 2,
         None, "test_the_hub_of_a_large_star_stays_sparse"),
    Rule("further levels need agreement", "core.crisp.levels",
         "_DISAGREEMENT", 9,
         "flat_levels", "test_flat_groups_give_one_level"),
    Rule("and differ from those taken", "core.crisp.levels",
         "_ALIKE", 0.999,
         "likest_levels", "test_levels_are_unlike_each_other"),
    Rule("groups join camps", "core.crisp.choosing",
         "into_camps", lambda search, partition: partition,
         "camps", "test_sparse_camps_are_joined"),
    Rule("a pool is cut along a spanning tree", "core.constraints.cutting",
         "_TREES", 0,
         "disconnected", "test_communities_stay_connected"),
    Rule("and grows until one fits", "core.constraints.bounds",
         "_MORE", 0,
         "disconnected", "test_communities_stay_connected"),
    Rule("only large shares pass to the second round", "core.memberships.rule",
         "_PASSED_ON", 1e-9,
         "connector", "test_the_connector_of_two_cliques_is_half_and_half"),
    Rule("a thinly spread hub keeps its small shares", "core.memberships.pruning",
         "_LEAST_EDGES", 1e9,
         "hub", "test_a_thinly_spread_hub_is_not_pure"),
    Rule("a neighbour must back a share", "core.memberships.stage",
         "backed", lambda graph, memberships, *_: memberships,
         "mixed_leaves", "test_a_leaf_shares_only_in_its_neighbours_community"),
    Rule("under `density`, a lone node joins a group", "core.memberships.stage",
         "with_lone_nodes_joined", lambda *_: None,
         "complexes", "test_protein_complexes"),
    Rule("smoothing", "core.memberships.stage",
         "automatic_smoothing", lambda graph, *_: np.zeros(graph.n_parts),
         "mixed_samples", "test_mixed_samples_are_found"),
    Rule("none where strays are independent", "core.memberships.smoothing",
         "_shared_strays", lambda *_: 1.0,
         "lfr", "test_independent_strays_need_none"),
    Rule("beyond what memberships explain", "core.memberships.smoothing",
         "_FIT_STEPS", 1,
         "graded", "test_independent_strays_need_none"),
    Rule("its power", "core.memberships.smoothing",
         "_LIFT", 0,
         "mixed_samples", "test_against_the_dense_formulas"),
    Rule("dense counts keep all ties", "core.thinning",
         "_TAIL", 1e99,
         "dense", "test_dense_counts_keep_all_their_ties"),
    Rule("their largest is far above the mean", "core.thinning",
         "_TAIL", 0,
         None, "test_similarities_are_not_taken_for_counts"),
    Rule("dense ties are divided by strength", "core.preparation",
         "balanced", lambda matrix: matrix,
         "dense", "test_real_dense_counts"),
    Rule("the soft cut", "core.thinning",
         "_SOFT", 1e-9,
         "between_factors", "test_a_variable_between_two_groups_is_their_bridge"),
    Rule("of a node's own ties alone", "core.thinning",
         "_TRACE", 1,
         None, "test_noise_variables_are_outliers_and_no_bridges"),
    Rule("few ties make an outlier", "core.measures.roles",
         "_has_little_weight", lambda strength, *_: strength < 0,
         "light_bridges", "test_undecided_leaves_and_isolates_are_outliers"),
    Rule("noise makes an outlier", "core.measures.roles",
         "_NOISE", 0,
         "noisy_variables", "test_noise_variables_are_outliers_and_no_bridges"),
    Rule("rounding makes nobody stand out", "core.measures.roles",
         "_RESOLVED", -1,
         None, "test_nobody_stands_out_by_rounding"),
    Rule("clear groups in a tiny graph draw no warning", "core.measures.group_fit",
         "_CLEAR", 1e9,
         None, "test_small_or_clear_groups_draw_no_warning"),
    Rule("nor do those with too few ties to tell", "core.measures.group_fit",
         "_FEWEST", 1e-9,
         None, "test_small_or_clear_groups_draw_no_warning"),
    Rule("negative ties warn if many overall", "core.measures.group_fit",
         "_OVERALL", 0,
         None, "test_a_few_negative_ties_draw_no_warning"),
    Rule("and in the worst group", "core.measures.group_fit",
         "_WORST", 0,
         None, "test_a_few_negative_ties_draw_no_warning"),
    Rule("a refit regroups for a clear gain", "core.crisp.carry_over",
         "_CLEAR", 0,
         "moved", "test_a_refit_does_not_cut_a_cloud_of_points_in_two"),
    Rule("beyond the noise", "core.crisp.carry_over",
         "_SIGMAS", 0,
         "small_moved", "test_a_schools_classes_last_through_its_days"),
    Rule("a single node moves for a clear gain", "core.crisp.carry_over",
         "LOYALTY", 0.0,
         "series", "test_a_schools_classes_last_through_its_days"),
    Rule("a dict shows which communities are unchanged", "core.crisp.carry_over",
         "_SAME", 0,
         "moved_from_dict", "test_a_refit_of_an_unchanged_graph_moves_nobody"),
    Rule("snapshots get one mean strength", "evolution.series",
         "levelled", lambda matrix: matrix,
         "series", "test_a_schools_classes_last_through_its_days"),
    Rule("a snapshot may go its own way", "evolution.borrowing",
         "_FIRM", 2,
         "odd_snapshot", "test_a_snapshot_that_is_plainly_different_goes_its_own_way"),
    Rule("if its starts agree", "evolution.borrowing",
         "_FIRM", 0,
         "series", "test_a_schools_classes_last_through_its_days"),
    Rule("the borrowed fit is far worse", "evolution.borrowing",
         "_FAR_WORSE", 9,
         "series", "test_sparse_groups_under_heavy_turnover"),
    Rule("no overall fit under turnover", "evolution.borrowing",
         "_TURNOVER", 1e9,
         "turnover", "test_eras_are_not_communities"),
    Rule("a count is merged down from the highest modularity too",
         "core.constraints.exact_count", "_CLEARLY", 1e9,
         None, "test_a_given_count_does_not_cut_off_a_crumb"),
]  # fmt: skip


class Constant(NamedTuple):
    name: str
    module: str
    attribute: str
    #: The values to try beside today's.
    others: tuple[float, ...]
    #: A measure that is taken on real networks, and is better when higher.
    measure: str


CONSTANTS = [
    Constant("the share of the best score that is good", "core.crisp.levels",
             "_GOOD", (0.85, 0.9, 0.97), "labelled"),
    Constant("how close tied levels are", "core.crisp.levels",
             "_TIED", (0.003, 0.03, 0.1), "labelled"),
    Constant("how alike two levels may be", "core.crisp.levels",
             "_ALIKE", (0.5, 0.65, 0.9), "best_level"),
    Constant("how far further levels may disagree", "core.crisp.levels",
             "_DISAGREEMENT", (0.03, 0.06, 0.24), "best_level"),
    Constant("the walk from labelled nodes", "core.crisp.placing",
             "_ONWARD", (0.5, 0.7, 0.97), "placed"),
    Constant("the shares that the first round passes on", "core.memberships.rule",
             "_PASSED_ON", (0.15, 0.3, 0.7), "complexes"),
    Constant("a real share in a lone node's group", "core.constraints.lone_nodes",
             "_REAL", (0.1, 0.4, 0.8), "complexes"),
    Constant("the reach of smoothing", "core.memberships.smoothing",
             "_REACH", (0.3, 1.2, 2.4), "mixed_samples"),
    Constant("its power", "core.memberships.smoothing",
             "_LIFT", (0.15, 0.45, 0.6), "mixed_samples"),
    Constant("the neighbours of a dense graph", "core.thinning",
             "_PER_ROOT", (0.4, 1.1, 1.5), "dense"),
    Constant("the tail of dense counts", "core.thinning",
             "_TAIL", (5, 10, 80), "dense"),
]  # fmt: skip
