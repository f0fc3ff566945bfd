"""Writes sklearn.json: what scikit-learn's models predict on one small seeded data set.

Run it in this folder with scikit-learn installed.
"""

import json

import numpy as np
import sklearn
from sklearn.ensemble import RandomForestRegressor
from sklearn.linear_model import GammaRegressor
from sklearn.svm import SVR
from sklearn.tree import DecisionTreeRegressor


def main() -> None:
    random = np.random.default_rng(1)
    x = random.uniform(-2, 2, (100, 3)).round(3)
    y = (np.sin(2 * x[:, 0]) + x[:, 1] * x[:, 2] / 2 + random.normal(0, 0.2, len(x))).round(3)
    sizes = (np.exp(x[:, 0] / 2 - x[:, 2] / 4) * random.gamma(4, 1 / 4, len(x))).round(3)
    x, queries, y, sizes = x[:80], x[80:], y[:80], sizes[:80]
    mean, sd = x.mean(axis=0), x.std(axis=0)
    predictions = {
        "svr": SVR(C=1, epsilon=0.1, gamma=0.5, tol=1e-7).fit(x, y).predict(queries),
        "stiff_svr": SVR(C=30, epsilon=0.02, gamma=0.2, tol=1e-7).fit(x, y).predict(queries),
        "tree": DecisionTreeRegressor(min_samples_leaf=5, random_state=0).fit(x, y).predict(queries),
        "forest": RandomForestRegressor(4000, min_samples_leaf=3, random_state=0).fit(x, y).predict(queries),
        "scale": GammaRegressor(alpha=10 / len(x), tol=1e-9).fit((x - mean) / sd, sizes).predict((queries - mean) / sd),
    }
    fixture = {
        "version": sklearn.__version__,
        "x": x.ravel().tolist(),
        "y": y.tolist(),
        "sizes": sizes.tolist(),
        "queries": queries.tolist(),
        "predictions": {name: values.round(7).tolist() for name, values in predictions.items()},
    }
    with open("sklearn.json", "w", encoding="utf-8") as out:
        json.dump(fixture, out)
        out.write("\n")


if __name__ == "__main__":
    main()
