package roc

import "strings"

// A style says how the numbers of a quantity are rounded for reading.
type style int

const (
	general    style = iota // four significant digits, or more if the limits need them
	proportion              // three decimals
	whole
	criterion // one decimal
	pValue
	cutoff // as many digits as the rule needs: a rounded threshold is another rule
)

// A quantity is how one kind of row reads in a table.
type quantity struct {
	label string
	style style
}

// quantities lists the kinds of row. One that is missing reads as its name, in the general style.
var quantities = map[string]quantity{
	// Subjects
	"n":         {"Subjects", whole},
	"missing":   {"Dropped", whole},
	"outliers":  {"Outliers left out", whole},
	"censored":  {"Censored by the horizon", whole},
	"incidence": {"Incidence by the horizon", proportion},

	// Curves and areas
	"auc":         {"AUC", proportion},
	"pauc":        {"Partial AUC", proportion},
	"roc":         {"TPF", proportion},
	"specificity": {"Specificity", proportion},
	"placement":   {"Placement value", proportion},
	"band_area":   {"Band area", general},
	"critical":    {"Critical value", general},
	"alpha1":      {"Alpha of the lower limit", general},

	// Operating points
	"threshold":    {"Threshold", cutoff},
	"fpf":          {"FPF", proportion},
	"tpf":          {"TPF", proportion},
	"youden":       {"Youden index", proportion},
	"sensitivity":  {"Sensitivity", proportion},
	"ppv":          {"PPV", proportion},
	"npv":          {"NPV", proportion},
	"lr_positive":  {"LR+", general},
	"lr_negative":  {"LR-", general},
	"category_fpf": {"FPF", proportion},
	"category_tpf": {"TPF", proportion},

	// Models
	"coef":          {"Coefficient", general},
	"curve_coef":    {"Curve coefficient", general},
	"sigma":         {"Residual scale", general},
	"bandwidth":     {"Bandwidth", general},
	"shift":         {"Shift", general},
	"overlap":       {"Overlap", proportion},
	"correlation":   {"Correlation", proportion},
	"density":       {"Density", general},
	"mean":          {"Mean", general},
	"cdf":           {"Fitted", proportion},
	"empirical_cdf": {"Empirical", proportion},
	"weight":        {"Weight", proportion},
	"kept":          {"Kept", whole},

	// Choosing and checking
	"waic":          {"WAIC", criterion},
	"waic_penalty":  {"WAIC penalty", criterion},
	"lpml":          {"LPML", criterion},
	"dic":           {"DIC", criterion},
	"dic_penalty":   {"DIC penalty", criterion},
	"aic":           {"AIC", criterion},
	"aic_excess":    {"AIC above the least", criterion},
	"bic":           {"BIC", criterion},
	"raic":          {"rAIC", criterion},
	"loglik":        {"Log-likelihood", criterion},
	"log_pbf":       {"Log pseudo Bayes factor", criterion},
	"log_cpo":       {"Log CPO", general},
	"log_cpo_ratio": {"Log CPO ratio", general},
	"candidate":     {"Candidate", criterion},
	"chosen":        {"Chosen", criterion},
	"predictive_p":  {"Share of replicates as high", proportion},
	"rhat":          {"R-hat", proportion},
	"ess":           {"Effective draws", whole},
	"geweke":        {"Geweke z", general},

	// Comparisons
	"statistic":         {"Statistic", general},
	"df":                {"Degrees of freedom", general},
	"p_value":           {"p-value", pValue},
	"difference":        {"Difference", proportion},
	"shift_difference":  {"Difference in shift", general},
	"youden_difference": {"Difference in Youden index", proportion},
	"pair_statistic":    {"Statistic", general},
	"pair_p_value":      {"p-value", pValue},
	"holm_p_value":      {"Holm's p-value", pValue},
	"rank":              {"Rank", whole},
	"mean_roc":          {"Mean TPF", proportion},

	// Meta-analysis
	"studies":     {"Studies", whole},
	"study_n":     {"Subjects", whole},
	"study_auc":   {"Own AUC", proportion},
	"study_roc":   {"Own TPF", proportion},
	"study_point": {"Reported TPF", proportion},
	"mean_weight": {"Mean weight", proportion},
	"tau2":        {"Between-study variance", general},
	"mean_tau2":   {"Mean between-study variance", general},

	// Power
	"power":    {"Power", proportion},
	"alpha":    {"Significance level", pValue},
	"null_auc": {"Null AUC", proportion},
	"cases":    {"Cases, unrounded", general},
	"controls": {"Controls, unrounded", general},
}

func quantityOf(name string) quantity {
	if q, ok := quantities[name]; ok {
		return q
	}
	return quantity{label: capitalise(strings.ReplaceAll(name, "_", " "))}
}
