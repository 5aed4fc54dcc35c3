"""Trains small LightGBM and XGBoost models in the working folder, and prints each one's own predictions as JSON."""
import json
import sys

import lightgbm
import numpy as np
import xgboost

random = np.random.default_rng(1)
rows = np.round(random.normal(size=(400, 5)), 1)
labels = np.clip(np.round(rows[:, 0] + rows[:, 1] * rows[:, 2] + (rows[:, 3] == 0) + 1), 0, 3)
rows[random.random(rows.shape) < 0.1] = 0
rows[:, :3][random.random((400, 3)) < 0.15] = np.nan
groups = [20] * 20
# Doubles that round to the same 32-bit float as a threshold tell the two precisions apart.
probes = np.vstack([rows, rows * (1 - 1e-10), rows * (1 + 1e-10)])
probes[::7, 4] = np.nan
scores = {}

for name, own in {
    "lambdarank.txt": {},
    "zero.txt": {"zero_as_missing": True},
    "forest.txt": {"boosting": "rf", "objective": "regression", "bagging_freq": 1, "bagging_fraction": 0.7},
    "stump.txt": {"objective": "regression", "min_data_in_leaf": 300, "feature_pre_filter": False},
}.items():
    setting = {"objective": "lambdarank", "min_data_in_leaf": 5, "verbose": -1, **own}
    model = lightgbm.train(setting, lightgbm.Dataset(rows, labels, group=groups), 8)
    model.save_model(name)
    scores[name] = model.predict(probes).tolist()

for name, own in {
    "ndcg.json": {},
    "default.model": {},
    "dart.ubj": {"booster": "dart", "rate_drop": 0.5},
    "logistic.json": {"objective": "reg:logistic"},
    "dart.json": {"booster": "dart", "rate_drop": 0.5},
    "linear.json": {"booster": "gblinear", "objective": "reg:squarederror"},
}.items():
    data = xgboost.DMatrix(rows, labels / 3 if name == "logistic.json" else labels, group=groups)
    model = xgboost.train({"objective": "rank:ndcg", "verbosity": 0, **own}, data, 8)
    model.save_model(name)
    scores[name] = model.predict(xgboost.DMatrix(probes), output_margin=True).tolist()

# Each tool reads a sparse file whose features start at 1 by itself.
with open("sparse.txt", "w") as file:
    for label, row in zip(labels, rows):
        print(int(label), *(f"{f + 1}:{value}" for f, value in enumerate(row) if value == value and value != 0), file=file)
with open("sparse.txt.query", "w") as file:
    print(*groups, sep="\n", file=file)
model = lightgbm.train({"objective": "lambdarank", "verbose": -1}, lightgbm.Dataset("sparse.txt"), 8)
model.save_model("file.txt")
from_file = {"file.txt": model.predict("sparse.txt").tolist()}
data = xgboost.DMatrix("sparse.txt?format=libsvm")
model = xgboost.train({"verbosity": 0}, data, 8)
model.save_model("file.json")
from_file["file.json"] = model.predict(data).tolist()

np.save("probes.npy", probes)
values = [None if value != value else value for value in probes.ravel().tolist()]
json.dump({"values": values, "scores": scores, "fromFile": from_file}, sys.stdout)
