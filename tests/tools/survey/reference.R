# Rscript reference.R > reference.json. Needs survey, metafor and jsonlite. The survey is invented.
suppressMessages({library(survey); library(metafor)})
cells <- expand.grid(alone = c("yes", "no"), age = c("65-74", "75-84"), area = c("A", "B", "C"))
cells$population <- rep(c(900, 410, 1500, 620, 260, 95), each = 2)
cells$participants <- c(9, 31, 14, 22, 12, 48, 17, 25, 6, 24, 11, 19)
cells$cases <- c(2, 3, 6, 7, 4, 14, 12, 13, 1, 1, 3, 9)
people <- cells[rep(seq_len(nrow(cells)), cells$participants), ]
people$ill <- unlist(Map(function(n, ill) rep(1:0, c(ill, n - ill)), cells$participants, cells$cases))
design <- svydesign(~1, strata = ~interaction(area, age), fpc = ~population, data = people)

described <- function(part) list(
  total = c(coef(total <- svytotal(~ill, part)), SE(total), confint(total, df = degf(part))),
  prevalence = c(coef(mean <- svymean(~ill, part)), SE(mean), confint(mean, df = degf(part))),
  logit = c(confint(svyciprop(~ill, part, method = "xlogit"))), df = degf(part))
standardised <- function(standard) {
  each <- svyby(~ill, ~area, svystandardize(design, ~age, ~area, standard), svymean)
  cbind(coef(each), SE(each))
}
own <- standardised(c(900 + 1500 + 260, 410 + 620 + 95))
pooled <- rma(qlogis(own[, 1]), sei = own[, 2] / (own[, 1] * (1 - own[, 1])), method = "DL")
strata <- aggregate(cbind(cases, participants) ~ area + age, cells, sum)
additive <- glm(cbind(cases, participants - cases) ~ area + age, binomial, strata)

cat(jsonlite::toJSON(digits = 10, auto_unbox = TRUE, pretty = TRUE, dataframe = "columns", list(
  cells = cells, everyone = described(design), alone = described(subset(design, alone == "yes")),
  standardised = unname(own), to_1985 = unname(standardised(c(4511 + 3476, 2441 + 1406))),
  pooled = plogis(c(pooled$b, pooled$ci.lb, pooled$ci.ub)),
  heterogeneity = c(pooled$tau2, pooled$QE, pooled$QEp, pooled$I2 / 100),
  interaction_p = pchisq(additive$deviance, additive$df.residual, lower.tail = FALSE))))
