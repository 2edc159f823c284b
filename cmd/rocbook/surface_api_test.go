//go:build api

package main

func init() {
	const stages = "surface pbc --where stage>1 --status stage "
	tidyProbes["surface"] = stages + "--marker bili --threshold youden --cutoffs 1,3 --draws 50"
	tidyProbes["surface-paired"] = stages + "--marker bili --marker protime"
	tidyProbes["surface-cond"] = stages + "--marker albumin --direction lower --cond age --at age=50 --threshold youden --draws 50"
	tidyProbes["surface-check"] = stages + "--marker albumin --direction lower --method trinormal --check --threshold youden"
	tidyProbes["hand-till"] = stages + "--score 2=albumin --score 3=chol --score 4=bili"
	tidyProbes["shift-scale"] = probedFit + "--method transform --shift-scale --draws 50"
	tidyProbes["truncated"] = probedFit + "--method transform --truncated 1.9,Inf --order 1"
}
