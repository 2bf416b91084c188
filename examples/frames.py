"""Shows how to plan a network from data frames."""

# %% [markdown]
# # A network from data frames
# Run this as a script, or open it as a notebook: each `# %%` starts a cell. It needs pandas. The data are made up.

# %%
import pandas as pd

import fuzzygen

forecast = pd.DataFrame({"customer": ["Leeds", "York", "Hull"], "forecast": [400, 250, 150]})
tables = {
    "plants": pd.DataFrame({"plant": ["Mill"], "capacity": [1200]}),
    "warehouses": pd.DataFrame({"warehouse": ["West", "East"], "capacity": [850, 500], "fixed_cost": [3000, 2200]}),
    "demand": pd.DataFrame(
        {"customer": forecast.customer, "low": 0.8 * forecast.forecast, "high": 1.2 * forecast.forecast}
    ),
    "inbound": [{"plant": "Mill", "warehouse": "*", "cost": 2}],
    # A matrix will do, with its labels in the index.
    "outbound": pd.DataFrame([[1, 3, 6], [5, 2, 1]], index=["West", "East"], columns=forecast.customer),
}

# %% Nothing is written to disk unless Options(out=...) asks for it.
result = fuzzygen.run(tables)
print(result)

# %% Each table of the report is a frame.
flows = result.frames()["flows"]
print(flows[flows.lane == "outbound"].groupby("from").compromise.sum())

# %% What each level of demand costs, and what dearer fuel would change.
print(fuzzygen.sweep(tables, steps=4).frames()["sweep"])
what_ifs = [{"scenario": "Dear fuel", "table": "outbound", "column": "cost", "scale": 2}]
print(fuzzygen.compare(tables, what_ifs).frames()["compare"])
