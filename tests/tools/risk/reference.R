# Rscript reference.R > reference.json. Needs epiR, metafor and jsonlite. The counts are invented.
suppressMessages({library(epiR); library(metafor)})
counts <- rbind(c(12, 188, 5, 245), c(31, 119, 22, 208), c(27, 43, 51, 129))  # exposed ill, well; unexposed
together <- matrix(colSums(counts), 2, byrow = TRUE)
crude <- epi.2by2(as.table(together), "cohort.count", units = 1)$massoc.detail
limits <- function(found) unname(unlist(found))
pooled <- function(measure) rma.mh(counts[, 1], counts[, 2], counts[, 3], counts[, 4], measure = measure, correct = FALSE)
three <- function(fit) c(fit$b, fit$ci.lb, fit$ci.ub)
risk <- function(row) with(prop.test(row[1], sum(row), correct = FALSE), c(estimate, conf.int))
cases <- c(7, 4); years <- c(1250, 3900)
rate <- function(...) with(poisson.test(...), c(estimate, conf.int))

cat(jsonlite::toJSON(digits = 10, auto_unbox = TRUE, pretty = TRUE, list(
  counts = counts,
  crude = list(
    risk_exposed = risk(together[1, ]), risk_unexposed = risk(together[2, ]),
    risk_ratio = limits(crude$RR.strata.wald), difference = limits(crude$ARisk.strata.wald),
    odds_ratio = limits(crude$OR.strata.wald), attributable = limits(crude$AFRisk.strata.wald),
    population_attributable = limits(crude$PAFRisk.strata.wald)),
  fisher_p = fisher.test(together)$p.value,
  adjusted = list(
    risk_ratio = exp(three(pooled("RR"))), difference = three(pooled("RD")), odds_ratio = exp(three(pooled("OR")))),
  association_p = pooled("OR")$MHp, homogeneity_p = pooled("OR")$TAp,
  cases = cases, years = years,
  rates = list(
    rate_exposed = rate(cases[1], years[1]), rate_unexposed = rate(cases[2], years[2]), rate_ratio = rate(cases, years),
    rate_difference = with(summary(escalc("IRD", x1i = 7, x2i = 4, t1i = 1250, t2i = 3900)), c(yi, ci.lb, ci.ub))))))
