# Writes sandwich.json. From the project's root: Rscript tests/data/sandwich.R
library(sandwich)
quotes <- subset(read.csv("data/bekaert_hodrick_weekly.csv"), pair == "USDGBP")
y <- log(quotes$forward / quotes$realised_spot)
premium <- log(quotes$spot / quotes$forward)
lag <- c(rep(NA, 5), head(y, -5))
fit <- lm(y ~ lag + premium)

cases <- list(
  truncated = c("vcovHAC(fit, weights = rep(1, 5), adjust = FALSE)", "4"),
  newey_west = c("NeweyWest(fit, lag = 4, prewhite = FALSE)", "4"),
  newey_west_9 = c("NeweyWest(fit, lag = 9, prewhite = FALSE)", "9"),
  newey_west_auto = c(
    "NeweyWest(fit, prewhite = FALSE)", "floor(bwNeweyWest(fit, prewhite = 0))"),
  newey_west_auto_prewhitened = c("NeweyWest(fit)", "floor(bwNeweyWest(fit))"),
  quadratic_spectral = c(
    "kernHAC(fit, prewhite = 0, adjust = FALSE, tol = 0)", "bwAndrews(fit, prewhite = 0)"),
  quadratic_spectral_fixed = c(
    "kernHAC(fit, bw = 7.5, prewhite = 0, adjust = FALSE, tol = 0)", "7.5"),
  quadratic_spectral_prewhitened = c(
    "kernHAC(fit, prewhite = 1, adjust = FALSE, tol = 0)", "bwAndrews(fit, prewhite = 1)")
)
numbers <- function(call) paste(sprintf("%.15g", eval(parse(text = call))), collapse = ", ")
entries <- sapply(names(cases), function(name) sprintf(
  '    "%s": {\n      "call": "%s",\n      "bandwidth": %s,\n      "vcov": [%s]\n    }',
  name, cases[[name]][1], numbers(cases[[name]][2]), numbers(cases[[name]][1])))
writeLines(sprintf('{\n  "r": "%s",\n  "sandwich": "%s",\n  "cases": {\n%s\n  }\n}',
  getRversion(), packageVersion("sandwich"), paste(entries, collapse = ",\n")),
  "tests/data/sandwich.json")
