"""Default-only loss of a sector portfolio, vectorised in single precision. Usage: portfolio.py DEAL.json PATHS."""
import json, sys, time
import numpy as np
from scipy.special import ndtri

deal, paths = json.load(open(sys.argv[1])), int(sys.argv[2])
assets, sectors = deal["pool"]["assets"], deal["model"]["correlation"]["sectors"]
matrix = np.array(sectors["matrix"])
sector = np.array([sectors["names"].index(each["industry"]) for each in assets])
values, vectors = np.linalg.eigh(matrix)
own = np.sqrt(1 - np.diag(matrix))
root = (vectors * np.sqrt(values) / own[:, None]).astype(np.float32)
thresholds = (ndtri([each["pd"] for each in assets]) / own[sector]).astype(np.float32)
losses = np.array([each["par"] * (1 - each["recovery"]) for each in assets], dtype=np.float32)
random, batch = np.random.Generator(np.random.SFC64(1)), 50

began = time.perf_counter()
totals = np.empty(paths)
for start in range(0, paths, batch):
    latent = random.standard_normal((batch, len(assets)), dtype=np.float32)
    latent += (random.standard_normal((batch, len(root)), dtype=np.float32) @ root.T)[:, sector]
    totals[start : start + batch] = (latent < thresholds).astype(np.float32) @ losses
quantile = np.quantile(totals, 0.99)
print(json.dumps({"seconds": time.perf_counter() - began, "var": quantile}))
