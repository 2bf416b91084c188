"""The solving baseline: one model file on HiGHS, with default options but for the gap. `baseline.py FILE SECONDS`"""

import json
import sys

import highspy

highs = highspy.Highs()
highs.setOptionValue("output_flag", False)
highs.setOptionValue("mip_rel_gap", 1e-6)
highs.setOptionValue("time_limit", float(sys.argv[2]))
highs.readModel(sys.argv[1])
highs.run()
info, proved = highs.getInfo(), highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
print(json.dumps({"proved": proved, "best": info.objective_function_value, "bound": info.mip_dual_bound}))
