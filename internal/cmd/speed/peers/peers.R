# Times one workload in an installed R package. Run it from the module's folder:
#
#     Rscript internal/cmd/speed/peers/peers.R PACKAGE JOB
#
# The last line has the CPU seconds of the whole workload, the package's version,
# and the share of the draws that was run, if not all were.

args <- commandArgs(trailingOnly = TRUE)
suppressPackageStartupMessages(library(args[1], character.only = TRUE))
options(np.messages = FALSE)
pdf(NULL)
set.seed(1)

cpu <- function(work) sum(system.time(work)[-3], na.rm = TRUE)

whole <- function(work) list(seconds = cpu(work))

# repeated times short work after a first run, which pays for loading its code.
repeated <- function(run, times) {
  run()
  list(seconds = cpu(for (i in seq_len(times)) run()) / times)
}

# part runs a few draws and then more, and extends the line through the two times to
# all of them. Work that is done once, such as choosing a bandwidth, so counts once.
part <- function(run, few, more, all) {
  short <- cpu(run(few))
  long <- cpu(run(more))
  list(
    seconds = long + (long - short) * (all - more) / (more - few),
    share = sprintf(", from %d and %d of %d draws", few, more, all)
  )
}

# cohort simulates the model of testkit.Cohort.
cohort <- function(n) {
  d <- rbinom(n, 1, 0.25)
  x <- runif(n)
  y <- d * (0.6 + 0.8 * x) + x + rnorm(n)
  data.frame(d, x, y, y2 = 0.6 * y + 0.2 * d + 0.8 * rnorm(n), z = runif(n), g = gl(2, 1, n))
}

jobs <- list()

jobs$ROCnReg <- function(job) {
  data(endosyn, envir = environment())
  men <- endosyn[endosyn$gender == "Men", ]
  ages <- seq(22, 80, length.out = 30)
  grid <- expand.grid(age = ages, gender = levels(endosyn$gender))
  cubic <- bmi ~ gender + f(age, by = gender, K = c(0, 0))
  knotted <- bmi ~ gender + f(age, by = gender, K = c(4, 4))
  fit <- function(method, ..., data = endosyn) method(..., group = "cvd_idf", tag.h = 0, data = data)
  bayesian <- function(draws, ...) {
    fit(...,
      compute.lpml = TRUE, compute.WAIC = TRUE, compute.DIC = TRUE,
      mcmc = mcmccontrol(nsave = draws, nburn = draws / 4)
    )
  }
  densities <- densitycontrol(compute = TRUE)
  switch(job,
    bnp_pooled = part(function(n) bayesian(n, pooledROC.dpm, marker = "bmi", density = densities), 20, 240, 8000),
    bnp_adjusted = part(function(n) {
      bayesian(n, AROC.bnp, formula.h = cubic, density = densitycontrol.aroc(compute = TRUE, newdata = grid))
    }, 8, 120, 8000),
    bnp_conditional = part(function(n) {
      bayesian(n, cROC.bnp, formula.h = cubic, formula.d = knotted, newdata = grid, density = densities)
    }, 4, 40, 8000),
    kernel_pooled = part(function(n) fit(pooledROC.kernel, marker = "bmi", B = n), 2, 10, 500),
    kernel_conditional = part(function(n) {
      fit(cROC.kernel, marker = "bmi", covariate = "age", newdata = data.frame(age = ages), B = n, data = men)
    }, 2, 10, 500),
    kernel_adjusted = part(function(n) fit(AROC.kernel, marker = "bmi", covariate = "age", B = n, data = men), 2, 10, 500),
    bayesboot = whole(fit(pooledROC.BB, marker = "bmi", B = 5000)),
    empirical = whole(fit(pooledROC.emp, marker = "bmi", B = 500)),
    linear = whole(fit(cROC.sp, formula.h = bmi ~ gender * age, formula.d = bmi ~ gender * age, newdata = grid, B = 500))
  )
}

jobs$pROC <- function(job) {
  rows <- cohort(1e7)[c("d", "y")]
  whole(ci.auc(roc(rows$d, rows$y, levels = 0:1, direction = "<"), method = "delong"))
}

jobs$fbroc <- function(job) {
  rows <- cohort(1e5)
  whole(perf(boot.roc(rows$y, rows$d == 1, n.boot = 2000), "auc"))
}

jobs$tram <- function(job) {
  rows <- cohort(if (job == "score") 200 else 60799)
  switch(job,
    score = repeated(function() score_test(Colr(y ~ d, data = rows)), 3),
    covariates = whole(vcov(Colr(y ~ d * (x + z + g), data = rows))),
    joint = whole(vcov(mmlt(
      BoxCox(y ~ d * (x + z + g), data = rows), BoxCox(y2 ~ d * (x + z + g), data = rows),
      formula = ~1, data = rows
    )))
  )
}

jobs$nsROC <- function(job) {
  wdbc <- read.csv("frame/datasets/wdbc.csv")
  d <- as.integer(wdbc$diagnosis == "M")
  pair <- as.matrix(wdbc[c("smoothness_mean", "smoothness_worst")])
  paired <- function(...) whole(compareROCdep(pair, d, ..., B = 500, perm = 500, plot.roc = FALSE))
  switch(job,
    band = repeated(function() ROCbands(gROC(wdbc$texture_mean, d), method = "PSN", B = 500, bootstrap.bar = FALSE), 3),
    paired_l2 = paired(method = "general.bootstrap", statistic = "L2"),
    paired_ks = paired(method = "permutation", statistic = "KS"),
    paired_venkatraman = paired(method = "permutation", statistic = "VK"),
    unpaired_l1 = whole(compareROCindep(wdbc$radius_mean, wdbc$type, d, statistic = "L1", perm = 500, plot.roc = FALSE))
  )
}

jobs$MASS <- function(job) {
  rows <- read.csv("testdata/robust_sim.csv")
  refit <- function(group) {
    x <- cbind(1, splines::bs(group$x1))
    first <- rlm(x, group$y, maxit = 200)
    for (draw in 1:1000) rlm(x, fitted(first) + sample(residuals(first), replace = TRUE), maxit = 200)
  }
  whole(lapply(Map(head, split(rows, rows$status), c(185, 94)), refit))
}

result <- jobs[[args[1]]](args[2])
cat("\n", result$seconds, " ", packageDescription(args[1])$Version, result$share, "\n", sep = "")
