import numpy as np
import pytest
from sklearn.datasets import make_blobs
from sklearn.model_selection import GridSearchCV
from sklearn.utils.estimator_checks import parametrize_with_checks

from emg_ie_ros import InformationExtremeClassifier


@parametrize_with_checks([InformationExtremeClassifier()])
def test_scikit_learn_checks(estimator, check):
    check(estimator)


def test_membership_is_positive_only_near_a_taught_class():
    X, y = make_blobs(600, n_features=20, centers=4, random_state=0)
    taught = np.flatnonzero(y < 3)
    fitted = InformationExtremeClassifier().fit(X[taught[::2]], y[taught[::2]])
    assert ((fitted.membership(X[taught]) > 0) == np.eye(3)[y[taught]]).all()
    assert (fitted.membership(X[y == 3]) < 0).all()


def test_it_works_in_a_search_over_structures():
    X, y = make_blobs(150, n_features=10, random_state=0)
    grid = {"structure": ["flat", "agglomerative", "decursive"], "quantise": [False, True]}
    assert GridSearchCV(InformationExtremeClassifier(), grid, cv=2).fit(X, y).best_score_ > 0.95


@pytest.mark.parametrize("bad", [{"structure": "forest"}, {"depth": 4}])
def test_a_bad_setting_is_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        InformationExtremeClassifier(**bad).fit(*make_blobs(30, random_state=0))
