# The one list of public names: type checkers read it, and so does __init__.py (SPEC 1).
from .annotation import annotate as annotate
from .bridges import describe_nodes as describe_nodes
from .bridges import find_bridges as find_bridges
from .communities import fit as fit
from .communities import fuzzy_communities as fuzzy_communities
from .communities import fuzzy_levels as fuzzy_levels
from .comparison import compare_communities as compare_communities
from .crisp import dominant_communities as dominant_communities
from .crisp import to_cover as to_cover
from .drawing import draw as draw
from .drawing import explore as explore
from .drawing import plot_bridgeness as plot_bridgeness
from .drawing import plot_flow as plot_flow
from .drawing import plot_matrix as plot_matrix
from .drawing import plot_selection as plot_selection
from .evolution import fit_snapshots as fit_snapshots
from .evolution import refit as refit
from .generators import bridge_graph as bridge_graph
from .generators import four_group_graph as four_group_graph
from .groups import fuzzify as fuzzify
from .inputs.errors import ConvergenceWarning as ConvergenceWarning
from .inputs.errors import FuzzyInputError as FuzzyInputError
from .measures import bridgeness as bridgeness
from .measures import community_centrality as community_centrality
from .measures import effective_communities as effective_communities
from .measures import fuzzy_modularity as fuzzy_modularity
from .measures import node_roles as node_roles
from .partition import FuzzyPartition as FuzzyPartition
from .plugins.igraph_cover import FuzzyVertexCover as FuzzyVertexCover
from .plugins.igraph_cover import community_fuzzy as community_fuzzy
from .plugins.registration import register as register
from .prediction import predict_links as predict_links
from .reading import read_edges as read_edges
from .stability import bridgeness_stability as bridgeness_stability
from .summary import describe_communities as describe_communities

__version__: str
