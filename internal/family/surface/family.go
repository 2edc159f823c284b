package surface

import (
	"github.com/rocbook/rocbook/internal/analysis"
	"github.com/rocbook/rocbook/internal/family/bnp"
	"github.com/rocbook/rocbook/internal/family/linear"
	"github.com/rocbook/rocbook/internal/plumbing/lists"
	"github.com/rocbook/rocbook/internal/study"
	"github.com/rocbook/rocbook/internal/tidy"
)

// Family lists the methods for the catalogue.
var Family = analysis.Family{Page: "surface.md", Methods: append(lists.Map(methods, method.listed), handTill)}

// Route reaches the methods of three ordered classes.
var Route = analysis.Route{Command: "surface", Flag: "method"}

// A method is one estimator of the surface.
type method struct {
	needs  study.Needs
	call   string
	params []analysis.Param
	// fit reads the options, and sets the fit's ensemble, estimators and account.
	fit func(*fit, *analysis.Options) error
}

var (
	pooled      = []tidy.Target{tidy.Pooled}
	conditional = []tidy.Target{tidy.Conditional}
	drawsKey    = analysis.DrawsKey.Saying("use `N` resamples, pivots or posterior draws " +
		"(default 5000 for bayesboot, else 1000; bnp as in fit)")
)

var methods = []method{
	{
		study.Needs{Name: "empirical", Title: "empirical", Targets: pooled, Scale: study.Ranks, Several: true},
		"Empirical", []analysis.Param{drawsKey}, fitEmpirical,
	},
	{
		study.Needs{Name: "trinormal", Title: "trinormal", Targets: pooled, Several: true},
		"Trinormal", []analysis.Param{drawsKey}, fitNormals,
	},
	{
		study.Needs{Name: "bayesboot", Title: "Bayesian bootstrap", Targets: pooled, Scale: study.Ranks},
		"BayesBoot", []analysis.Param{drawsKey, analysis.MedianKey}, fitBayesBoot,
	},
	{
		study.Needs{Name: "linear", Title: "linear model", Targets: conditional, Several: true},
		"Linear", []analysis.Param{drawsKey, linear.ErrorsKey}, fitLinear,
	},
	{
		study.Needs{
			Name: "bnp", Title: "Bayesian nonparametric", Targets: []tidy.Target{tidy.Pooled, tidy.Conditional},
		},
		"BNP", lists.Map(bnp.Method.Params, forAllClasses), fitMixtures,
	},
}

func (m method) listed() analysis.Method {
	m.needs.Outcome = study.Classes
	return analysis.Method{Needs: m.needs, Route: Route, Call: "Classes(...)." + m.call, Params: m.params}
}

// wholeFit is an option without its forms for controls and for cases.
type wholeFit struct{ analysis.Param }

func forAllClasses(p analysis.Param) analysis.Param { return wholeFit{p} }

// Flag implements analysis.Param.
func (p wholeFit) Flag() analysis.Flag {
	flag := p.Param.Flag()
	flag.PerGroup = false
	return flag
}

var handTill = analysis.Method{
	Needs: study.Needs{
		Name: "hand_till", Title: "Hand and Till's measure", Outcome: study.Classes, Targets: pooled,
		Scale: study.Ranks, Several: true,
	},
	Route: analysis.Route{Command: "surface", Flag: "score"}, Call: "HandTill",
}

// classOrder is the code of the warning that the marker does not follow the classes' order.
const classOrder tidy.Code = "class_order"

const (
	mossman1999 tidy.Work = "Mossman D (1999). Three-way ROCs. Medical Decision Making 19, 78–89."
	nakas2004   tidy.Work = "Nakas CT, Yiannoutsos CT (2004). Ordered multiple-class ROC analysis " +
		"with continuous measurements. Statistics in Medicine 23, 3437–3449."
	nakas2010 tidy.Work = "Nakas CT, Alonzo TA, Yiannoutsos CT (2010). " +
		"Accuracy and cut-off point selection in three-class classification problems using a generalization " +
		"of the Youden index. Statistics in Medicine 29, 2946–2955."
	xiong2006 tidy.Work = "Xiong C, van Belle G, Miller JP, Morris JC (2006). " +
		"Measuring and estimating diagnostic accuracy when there are three ordinal diagnostic groups. " +
		"Statistics in Medicine 25, 1251–1273."
	hand2001 tidy.Work = "Hand DJ, Till RJ (2001). A simple generalisation of the area under the ROC curve " +
		"for multiple class classification problems. Machine Learning 45, 171–186."
	rubin1981 tidy.Work = "Rubin DB (1981). The Bayesian bootstrap. The Annals of Statistics 9, 130–134."
)
