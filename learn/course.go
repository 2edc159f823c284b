package learn

type slips = map[float64]string

// course holds the exercises of the notebooks under notebooks/course, whose solutions CI runs against it.
var course = map[string]Exercise{
	"1.1": {
		Answer: 0.9375, Within: 0.001, Hint: "A marker that keeps or reverses the order is as good as the radius.",
		Slips: slips{0.0625: "Under 0.5, so low values point to cancer. Put .Direction(roc.Lower) before .Empirical()."},
	},
	"1.2": {
		Answer: 16.925, Within: 0.05, Hint: "In roc.Cost the ratio comes first, and then the prevalence: 1% is 0.01.",
		Slips: slips{
			15.045: "That is Youden's threshold, which knows no prices. Put roc.Cost in its place.",
			13.1:   "That is for a prevalence of 30%. Now try 1%.",
		},
	},
	"1.3": {
		Answer: 0.1998, Within: 0.002, Hint: `Her result is negative, so start from the row "npv".`,
		Slips: slips{
			0.8002: "That is the chance that the negative result is right. What is the chance that it is wrong?",
			0.2406: "That is the share of cancers that are missed. We want the share of negatives that are cancers.",
		},
	},
	"2.1": {
		Answer: 0.589, Within: 0.002, Hint: "Name the winner in Marker, and draw the new subjects with the seed 2.",
		Slips: slips{0.75: "Those are the subjects who chose the winner. Draw new ones with the seed 2."},
	},
	"2.2": {
		Answer: 0.0455, Within: 0.001, Hint: `Put .Cluster("id") before .Empirical().`,
		Slips: slips{0.0226: "That treats 400 rows as 400 subjects. The warning says what to add."},
	},
	"2.3": {
		Answer: 285, Hint: "Keep the pilots whose estimate is exactly 1. Equality is written ==.",
	},
	"3.1": {
		Answer: 0.8, Within: 0.01,
		Hint:  "The further apart the groups lie in x, the higher the pooled AUC. Change CasesX.",
		Slips: slips{0.5: "For confounding, x must move the marker and also differ between the groups."},
	},
	"3.2": {
		Answer: 0.867, Within: 0.006, Hint: `Put .Adjust("x").Linear() in place of .Empirical().`,
		Slips: slips{0.657: "That is the pooled AUC. Which kind of curve sets each case against controls with its own x?"},
	},
	"3.3": {
		Answer: 50, Hint: `List the ages as "age=30,40,50,60,70", and find the last whose interval is wholly above 0.`,
		Slips: slips{
			60: "At 60 the interval includes 0.",
			70: "At 70 the difference is negative: there BMI does better in men.",
		},
	},
	"4.1": {
		Answer: 0.9255, Within: 0.01, Hint: "Put .MarkerScale(roc.LogScale) before .BNP.",
		Slips: slips{0.798: "The residuals show a long right tail. MarkerScale takes roc.LogScale, among others."},
	},
	"4.2": {
		Answer: 0, Hint: "That is the number of warnings. Without Burn and Draws, the chains run until they converge.",
	},
	"4.3": {
		Answer: 0.045, Within: 0.015, Hint: "Set both Controls and Cases to 15, and keep the seed.",
	},
	"5.1": {
		Answer: 0.51, Within: 0.01, Hint: "The option goes between the brackets of Robust().",
		Slips: slips{0.4235: "That is without the severe cases. The option goes between the brackets of Robust()."},
	},
	"5.2": {
		Answer: 1.7, Within: 0.3, Hint: "The detection limit is the last argument of learn.Censor.",
	},
	"5.3": {
		Answer: 0.8545, Within: 0.004, Hint: "Use the transformation model, with the link roc.Probit.",
		Slips: slips{0.72: "That is the AUC of the grades. Which method drew the curve of the latent scale?"},
	},
	"6.1": {
		Answer: 0.7637, Within: 0.002, Hint: "The horizon is 5, in the column years.",
		Slips: slips{0.2363: "Under 0.5, so mind the direction. It is set before .Survival."},
	},
	"6.2": {
		Answer: 0.8336, Within: 0.003,
		Hint: "Put .MarkerScale(roc.LogScale) before .Survival, and keep the horizon of 10.",
	},
	"6.3": {
		Answer: 0.7304, Within: 0.003, Hint: "After the seed 1, give Draw the one threshold 0.7.",
	},
	"7.1": {
		Answer: 0.6585, Within: 0.002, Hint: `Set the mild against the healthy alone: clinic.Keep("stage != severe").`,
		Slips: slips{
			0.7999: "That includes the severe cases. Leave them out with Keep.",
			0.941:  "That is for the severe cases. Keep the mild ones instead.",
		},
	},
	"7.2": {
		Answer: 0.57, Within: 0.008, Hint: "All the positives were verified, so tp stands. Each fn stands for five.",
		Slips: slips{0.8689: "That counts only the false negatives who were verified. How many were there in all?"},
	},
	"7.3": {
		Answer: 0.6368, Within: 0.002, Hint: `Use fit.Validate(parts.Test, roc.Youden), and select "validation_tpf".`,
	},
	"8.1": {
		Answer: 0.8171, Within: 0.002, Hint: `A formula joins its markers with plus signs: "m1 + m2 + m3".`,
	},
	"8.2": {
		Answer: 1.02, Within: 0.02, Hint: "Draw 1200 controls and 300 cases, with the same seed.",
	},
	"8.3": {
		Answer: 0.0674, Within: 0.001, Hint: "At a level t, a false positive costs t / (1 - t) of a true one.",
		Slips: slips{0.0748: "The price of a false positive is the odds of 20%, and not 20% itself."},
	},
	"9.1": {
		Answer: 0.3863, Within: 0.002, Hint: "Put Classes in place of Status, and Volume in place of AUC.",
	},
	"9.2": {
		Answer: 0.0763, Within: 0.003, Hint: `The option follows "modality", after a comma.`,
	},
	"9.3": {
		Answer: 0.2013, Within: 0.005, Hint: `Take the row "sensitivity" from roc.Meta(tables).Bivariate().Summary().`,
	},
}
