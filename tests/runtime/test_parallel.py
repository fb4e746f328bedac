from concurrent.futures import ThreadPoolExecutor

import joblib
import networkx as nx
import pytest
import threadpoolctl
from distributed import Client, LocalCluster
from support import MODELS, both_models, both_models_slowly

import nx_fuzzy as nf

G = nx.les_miserables_graph()
LARGE = nf.four_group_graph(2000, seed=0)  # large enough for BLAS to use threads


def results(**options):
    found = [nf.fit(LARGE, 8, model="similarity", n_init=2, tol=1e-3, seed=0, **options)]
    for model in MODELS:
        found.append(nf.fit(G, model=model, seed=0, **options))
        found.append(nf.bridgeness_stability(G, 4, model=model, n_resamples=4, seed=0, **options))
    return found


@pytest.fixture(scope="module")
def expected():
    return results()


@pytest.mark.parametrize("engine", ["loky", "threading"])
def test_the_engine_changes_nothing(expected, engine):
    with joblib.parallel_config(backend=engine):
        assert results(n_jobs=2) == expected


@pytest.mark.slow
def test_work_spreads_over_a_dask_cluster(expected):
    settings = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster,
        Client(cluster) as client,
        joblib.parallel_config(backend="dask"),
    ):
        assert results() == expected
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert min(done.values()) > 0


@both_models_slowly
def test_calls_from_several_threads_agree_and_restore_blas(model):
    alone = nf.fit(G, 4, model=model, seed=0)
    before = threadpoolctl.threadpool_info()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda _: nf.fit(G, 4, model=model, seed=0), range(8))) == [alone] * 8
    assert threadpoolctl.threadpool_info() == before


@both_models
def test_progress_is_shown_only_when_asked(model, capfd):
    quiet = nf.fit(G, 3, model=model, n_init=5, seed=0)
    assert capfd.readouterr() == ("", "")
    assert nf.fit(G, 3, model=model, n_init=5, seed=0, progress=True) == quiet
    assert "5/5" in capfd.readouterr().err


def test_a_limit_set_by_another_thread_stays(expected):
    with threadpoolctl.threadpool_limits(2), ThreadPoolExecutor(1) as pool:
        options = {"model": "similarity", "n_init": 2, "tol": 1e-3, "seed": 0}
        found = pool.submit(nf.fit, LARGE, 8, **options).result()
        assert abs(found.matrix - expected[0].matrix).max() < 1e-3
        assert {
            lib["num_threads"]
            for lib in threadpoolctl.threadpool_info()
            if lib["user_api"] == "blas"
        } == {2}


@both_models
@pytest.mark.parametrize(
    ("config", "engine"),
    [({}, "Loky"), ({"backend": "threading"}, "Threading"), ({"prefer": "processes"}, "Loky")],
)
def test_joblibs_configuration_is_followed(model, config, engine, capfd):
    with joblib.parallel_config(n_jobs=2, verbose=1, **config):
        nf.fit(G, 3, model=model, seed=0)
    assert f"{engine}Backend with 2 concurrent workers" in capfd.readouterr().err
