package tidy

// The works that several families cite. A family keeps its own beside its account.
const (
	DeLong1988 Work = "DeLong ER, DeLong DM, Clarke-Pearson DL (1988). " +
		"Comparing the areas under two or more correlated receiver operating characteristic curves: " +
		"a nonparametric approach. Biometrics 44, 837–845."
	Janes2009 Work = "Janes H, Pepe MS (2009). Adjusting for covariate effects on classification " +
		"accuracy using the covariate-adjusted receiver operating characteristic curve. Biometrika 96, 371–382."
	MartinezCamblorGeneralized Work = "Martínez-Camblor P, Corral N, Rey C, Pascual J, Cernuda-Morollón E (2017). " +
		"Receiver operating characteristic curve generalization for non-monotone relationships. " +
		"Statistical Methods in Medical Research 26, 113–123."
	Obuchowski1997 Work = "Obuchowski NA (1997). Nonparametric analysis of clustered ROC curve data. " +
		"Biometrics 53, 567–578."
	Wilson1927 Work = "Wilson EB (1927). Probable inference, the law of succession, " +
		"and statistical inference. Journal of the American Statistical Association 22, 209–212."
	Koopman1984 Work = "Koopman PAR (1984). Confidence intervals for the ratio " +
		"of two binomial proportions. Biometrics 40, 513–517."
	Weerahandi1993 Work = "Weerahandi S (1993). Generalized confidence intervals. " +
		"Journal of the American Statistical Association 88, 899–905."
	Newcombe2006 Work = "Newcombe RG (2006). Confidence intervals for an effect size measure based on the " +
		"Mann-Whitney statistic. Part 2: asymptotic methods and evaluation. Statistics in Medicine 25, 559–573."
	Clopper1934 Work = "Clopper CJ, Pearson ES (1934). The use of confidence or fiducial limits illustrated " +
		"in the case of the binomial. Biometrika 26, 404–413."
	mcClish1989 Work = "McClish DK (1989). Analyzing a portion of the ROC curve. " +
		"Medical Decision Making 9, 190–195."
	youden1950 Work = "Youden WJ (1950). Index for rating diagnostic tests. Cancer 3, 32–35."
)
