from threadpoolctl import threadpool_info, threadpool_limits

import citables
from citables_generator._methods import santner_snell


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_an_exact_difference_uses_one_thread_and_restores_the_users_setting(monkeypatch):
    seen, solve = [], santner_snell._lower_limits
    monkeypatch.setattr(santner_snell, "_lower_limits", lambda *cells: seen.append(blas_threads()) or solve(*cells))
    with threadpool_limits(2):
        citables.difference(3, 7, 1, 9, method="santner_snell", level=0.77)
        assert 1 in seen[0]
        assert blas_threads() == {2}
