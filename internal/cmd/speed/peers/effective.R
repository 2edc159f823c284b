# Fits a model of converged.go with ROCnReg's defaults, and its whole chain:
#
#     Rscript internal/cmd/speed/peers/effective.R six|sixty DATA.csv SEED
#
# Each line has the draws of the AUC at one point. The last has the CPU seconds, the version, and what was extrapolated.

suppressPackageStartupMessages(library(ROCnReg))
args <- commandArgs(trailingOnly = TRUE)
set.seed(as.integer(args[3]))
rows <- read.csv(args[2], stringsAsFactors = TRUE)
six <- args[1] == "six"
points <- expand.grid(age = if (six) c(30, 45, 60) else seq(22, 80, length.out = 30), gender = levels(rows$gender))
controls <- if (six) bmi ~ gender + f(age, K = 3) else bmi ~ gender + f(age, by = gender, K = c(0, 0))
cases <- if (six) controls else bmi ~ gender + f(age, by = gender, K = c(4, 4))
run <- function(at, ...) cROC.bnp(controls, cases, group = "cvd_idf", tag.h = 0, data = rows, newdata = at, ...)
cpu <- function(work) sum(system.time(work)[-3], na.rm = TRUE)

# Sixty curves from all draws would take half an hour, so all but four are timed on a few.
asked <- if (six) 1:6 else c(1, 30, 31, 60)
seconds <- cpu(fit <- run(points[asked, ]))
share <- ""
if (!six) {
  few <- mcmccontrol(nsave = 80, nburn = 5)
  seconds <- seconds + (cpu(run(points, mcmc = few)) - cpu(run(points[asked, ], mcmc = few))) * 8000 / 80
  share <- ", 56 curves from 80 of 8000 draws"
}

# The package keeps the draws of the mixtures, and not those of their areas.
groups <- fit$fit[c("h", "d")]
designs <- lapply(groups, function(g) ROCnReg:::predict.design.matrix.bnp(g$mm, points)$X)
area <- function(draw, point) {
  means <- Map(function(g, x) drop(g$beta[draw, , ] %*% x[point, ]), groups, designs)
  z <- outer(means$d, means$h, "-") / sqrt(outer(groups$d$sd[draw, ]^2, groups$h$sd[draw, ]^2, "+"))
  sum(outer(groups$d$probs[draw, ], groups$h$probs[draw, ]) * pnorm(z))
}
for (point in seq_len(nrow(points))) {
  draws <- sapply(seq_len(nrow(groups$h$sd)), area, point)
  stopifnot(abs(mean(draws) - fit$AUC$AUC[asked == point]) < 0.005)
  cat(format(draws, digits = 10), "\n")
}
cat(seconds, " ", packageDescription("ROCnReg")$Version, share, "\n", sep = "")
