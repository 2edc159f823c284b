package roc

import (
	"math"
	"strconv"
	"strings"
)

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
	"n": {"Subjects", whole}, "missing": {"Dropped", whole},
	"auc": {"AUC", proportion}, "pauc": {"Partial AUC", proportion},
	"roc": {"TPF", proportion}, "specificity": {"Specificity", proportion}, "sensitivity": {"Sensitivity", proportion},
	"threshold": {"Threshold", cutoff}, "fpf": {"FPF", proportion}, "tpf": {"TPF", proportion}, "youden": {"Youden index", proportion},
	"density": {"Density", general}, "mean": {"Mean", general}, "placement": {"Placement value", proportion},
	"coef": {"Coefficient", general}, "curve_coef": {"Curve coefficient", general},
	"sigma": {"Residual scale", general}, "bandwidth": {"Bandwidth", general},
	"waic": {"WAIC", criterion}, "waic_penalty": {"WAIC penalty", criterion}, "lpml": {"LPML", criterion},
	"dic": {"DIC", criterion}, "dic_penalty": {"DIC penalty", criterion},
	"aic": {"AIC", criterion}, "bic": {"BIC", criterion}, "raic": {"rAIC", criterion}, "loglik": {"Log-likelihood", criterion},
	"rhat": {"R-hat", proportion}, "ess": {"Effective draws", whole}, "geweke": {"Geweke z", general},
	"shift": {"Shift", general}, "overlap": {"Overlap", proportion}, "band_area": {"Band area", general},
	"statistic": {"Statistic", general}, "p_value": {"p-value", pValue}, "difference": {"Difference", proportion},
	"category_fpf": {"FPF", proportion}, "category_tpf": {"TPF", proportion}, "correlation": {"Correlation", proportion},
	"cdf": {"Fitted", proportion}, "empirical_cdf": {"Empirical", proportion},
	"shift_difference": {"Difference in shift", general}, "youden_difference": {"Difference in Youden index", proportion},
	"log_pbf": {"Log pseudo Bayes factor", criterion}, "log_cpo_ratio": {"Log CPO ratio", general},
	"ppv": {"PPV", proportion}, "npv": {"NPV", proportion},
	"rank": {"Rank", whole}, "df": {"Degrees of freedom", general}, "mean_roc": {"Mean TPF", proportion},
	"pair_statistic": {"Statistic", general}, "pair_p_value": {"p-value", pValue}, "holm_p_value": {"Holm's p-value", pValue},
	"lr_positive": {"LR+", general}, "lr_negative": {"LR-", general},
	"power": {"Power", proportion}, "alpha": {"Significance level", pValue}, "null_auc": {"Null AUC", proportion},
	"cases": {"Cases, unrounded", general}, "controls": {"Controls, unrounded", general},
}

func quantityOf(name string) quantity {
	if q, ok := quantities[name]; ok {
		return q
	}
	return quantity{label: capitalise(strings.ReplaceAll(name, "_", " "))}
}

func capitalise(text string) string {
	if text == "" {
		return ""
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// formatCell writes a row's estimate and limits for reading.
func formatCell(r Row) string {
	number := numberFormat(r)
	text := "undefined"
	if !math.IsNaN(r.Estimate) {
		text = number(r.Estimate)
	}
	if math.IsNaN(r.Lower) || math.IsNaN(r.Upper) {
		return text
	}
	return text + " (" + number(r.Lower) + ", " + number(r.Upper) + ")"
}

func numberFormat(r Row) func(float64) string {
	decimals := func(n int) func(float64) string {
		return func(v float64) string {
			if math.IsInf(v, 0) {
				return fullPrecision(v)
			}
			return strconv.FormatFloat(v+0, 'f', n, 64)
		}
	}
	digits := 4
	if extra := math.Log10(math.Abs(r.Estimate) / (r.Upper - r.Lower)); extra > 2 {
		digits = int(min(extra, 12)) + 3
	}
	switch quantityOf(r.Quantity).style {
	case proportion:
		if size := math.Abs(r.Estimate); r.Quantity == "pauc" && size > 0 && size < 0.1 {
			return func(v float64) string { return significant(v, 3, true) }
		}
		if width := r.Upper - r.Lower; r.Quantity == "difference" && width > 0 && width < 0.01 {
			return decimals(min(1-int(math.Floor(math.Log10(width))), 9))
		}
		return decimals(3)
	case whole:
		return decimals(0)
	case criterion:
		return decimals(1)
	case pValue:
		return func(v float64) string {
			if v < 1e-4 {
				return "< 0.0001"
			}
			return significant(v, 2, true)
		}
	case cutoff:
		// A step curve's threshold is a short decimal, and rounding it could move it past a result.
		if exact := significant(r.Estimate, 14, false); len(strings.TrimLeft(exact, "-0.")) <= 11 {
			return func(v float64) string {
				if v == r.Estimate {
					return exact
				}
				return significant(v, digits+1, false)
			}
		}
		digits++
	}
	return func(v float64) string { return significant(v, digits, v != math.Trunc(v)) }
}

// significant rounds v to so many significant digits, without an exponent where that reads well.
func significant(v float64, digits int, keepZeros bool) string {
	size := math.Abs(v)
	if v == 0 || math.IsInf(v, 0) || math.IsNaN(v) {
		return fullPrecision(v)
	}
	if size < 1e-4 || size >= 1e9 {
		return strconv.FormatFloat(v, 'g', digits, 64)
	}
	text := strconv.FormatFloat(v, 'f', max(0, digits-1-int(math.Floor(math.Log10(size)))), 64)
	if !keepZeros && strings.Contains(text, ".") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}
