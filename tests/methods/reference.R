# Writes reference.json: invented counts, and R's figures for them. Run in this folder: Rscript reference.R
# Debian: r-cran-jsonlite r-cran-metafor r-cran-epitools r-cran-numderiv r-cran-e1071 r-cran-brglm2
set.seed(7)
A <- 14; width <- c(10, 10, 5, 5, 5); x <- c(45, 55, 62.5, 67.5, 72.5); w <- width / 35
size <- round(exp(seq(5.2, 8, length.out = A))); tilt <- replace(rnorm(A, 0, 0.003), 6:7, c(-0.045, 0.035))
level <- replace(exp(rnorm(A, 0, 0.15)), 6:7, 1.5)
draw <- function(base, share) {
  n <- matrix(rpois(A * 5, size * share), A)
  list(n = n, d = matrix(rbinom(A * 5, n, base * level * exp(outer(tilt, x - 57.5))), A))
}
years <- lapply(1:3, function(y) list(male = draw(0.24 + 0.01 * y, runif(A * 5, 0.3, 0.7)), female = draw(0.12, 0.5)))
both <- lapply(years, function(y) list(n = y$male$n + y$female$n, d = y$male$d + y$female$d))

mai <- function(p) 2 * weighted.mean(x, w * p) - 75
se <- function(f, p, n) sqrt(sum(numDeriv::grad(f, p)^2 * p * (1 - p) / n))
each <- function(f) sapply(1:A, f)
core <- function(n, d) {
  p <- d / n; R <- colSums(d) / colSums(n); a <- drop(p %*% w)
  list(mai = apply(p, 1, mai), mai_se = each(function(i) se(mai, p[i, ], n[i, ])), pooled_mai = mai(R),
       mai_se0 = each(function(i) se(mai, R * a[i] / sum(w * R), n[i, ])), adjusted_prevalence = a,
       z_prevalence = (a - sum(w * R)) / each(function(i) se(function(q) sum(w * q), R, n[i, ])))
}
n <- both[[3]]$n; d <- both[[3]]$d; p <- d / n; one <- core(n, d)
fit <- metafor::rma(one$mai, sei = one$mai_se0, method = "DL")
high <- one$z_prevalence > qnorm(0.975); z <- (one$mai - one$pooled_mai) / one$mai_se0
firm <- rep(FALSE, A); firm[high] <- p.adjust(2 * pnorm(-abs(z[high])), "BH") <= 0.05
side <- function(z) ifelse(abs(z) > qnorm(0.975), ifelse(z < 0, "HL", "HU"), "")
logit_limit <- function(f, sign) each(function(i) plogis(qlogis(f(p[i, ])) + sign * qnorm(0.975) * se(function(q) qlogis(f(q)), p[i, ], n[i, ])))
lost <- function(q, T = 75) sum(w * (T - x) * q)
model <- c(7766 + 8108, 8451 + 8793, 9135, 9246, 7892)
expected <- drop(n %*% (colSums(d) / colSums(n)))
figures <- c(one[-3], list(
  mai_low = one$mai - qnorm(0.975) * one$mai_se, z_mai = drop(scale(one$mai)), shrunken_mai = metafor::blup(fit)$pred,
  p_prevalence = 2 * pnorm(-abs(one$z_prevalence)), yphl = apply(p, 1, lost), yphl_120 = apply(p, 1, lost, 120),
  yphl_high = each(function(i) lost(p[i, ]) + qnorm(0.975) * se(lost, p[i, ], n[i, ])),
  adjusted_low = logit_limit(function(q) sum(w * q), -1), rate_high = logit_limit(function(q) weighted.mean(q, model), 1),
  crude_low = each(function(i) prop.test(sum(d[i, ]), sum(n[i, ]), correct = FALSE)$conf.int[1]),
  crude_high = each(function(i) prop.test(sum(d[i, ]), sum(n[i, ]), correct = FALSE)$conf.int[2]),
  standardised_rate = each(function(i) epitools::ageadjust.direct(d[i, ], n[i, ], stdpop = model)[["adj.rate"]]),
  standardised_ratio = 100 * each(function(i) epitools::ageadjust.indirect(d[i, ], n[i, ], colSums(d), colSums(n))$sir[["sir"]]),
  examinee_mean_age = drop(n %*% x) / rowSums(n)))

m <- years[[3]]$male; f <- years[[3]]$female; mix <- matrix(colSums(m$n) / colSums(n), A, 5, byrow = TRUE)
star <- 1 / (mix^2 / m$n + (1 - mix)^2 / f$n)
single <- lapply(both, function(y) core(y$n, y$d))
e <- sapply(single, function(y) y$mai - y$pooled_mai); v <- sapply(single, function(y) y$mai_se0^2)
rho <- sapply(1:2, function(k) max(0.5 * 0.85^(k - 1), 1 - mean((e[, -(1:k)] - e[, 1:(3 - k)])^2 / (v[, -(1:k)] + v[, 1:(3 - k)]))))
deff <- 1 + 2 / 3 * sum((3 - 1:2) * rho); total <- function(part) Reduce(`+`, lapply(both, `[[`, part)) / deff
P <- sapply(both, function(y) y$d[A, ] / y$n[A, ]); N <- sapply(both, function(y) y$n[A, ])
onset <- function(P) { H <- -log(1 - matrix(P, 5)); s <- coef(lm(t(H) ~ I(1:3)))[2, ]; diff(rowMeans(H)) / diff(x) + (s[-1] + s[-5]) / 2 }
J <- numDeriv::jacobian(onset, c(P)) %*% diag(c(sqrt(P * (1 - P) / N)))

age <- round(rnorm(30), 2); ill <- rbinom(30, 1, plogis(age)); apart <- as.numeric(age > 0.2)
ml <- glm(ill ~ age, binomial, control = list(epsilon = 1e-14)); strata <- cbind(m$n, f$n); events <- cbind(m$d, f$d)
jsonlite::write_json(list(
  years = years, figures = figures, published_group = ifelse(high, side(figures$z_mai), ""),
  size_aware_group = ifelse(firm, side((one$mai - coef(fit)) / sqrt(one$mai_se0^2 + fit$tau2)), ""),
  ratio_limits = 100 * t(each(function(i) poisson.test(sum(d[i, ]), expected[i])$conf.int)),
  exact_limits = sapply(c(0, 1, 9), function(k) poisson.test(k)$conf.int),
  fit = c(coef(fit), fit$se, fit$tau2, fit$QE, fit$QEp, fit$I2 / 100),
  shape = c(sd(one$mai), e1071::skewness(one$mai, type = 2), e1071::kurtosis(one$mai, type = 2), shapiro.test(one$mai)$p.value),
  crude_z2 = each(function(i) prop.test(sum(d[i, ]), sum(n[i, ]), sum(d) / sum(n), correct = FALSE)$statistic),
  standardised = core(star, star * (mix * m$d / m$n + (1 - mix) * f$d / f$n))[-3], pooled = core(total("n"), total("d"))[-3],
  onset = unname(onset(c(P))), onset_se = sqrt(diag(J %*% kronecker(toeplitz(c(1, rho)), diag(5)) %*% t(J))),
  expected_by_sex = drop(strata %*% (colSums(events) / colSums(strata))),
  logistic = list(age = age, ill = ill, apart = apart, ml = c(coef(ml), confint.default(ml)[2, ], coef(summary(ml))[2, 4]),
                  firth = coef(glm(apart ~ age, binomial, method = brglm2::brglmFit, type = "MPL_Jeffreys", epsilon = 1e-12, maxit = 1000)))
), "reference.json", digits = I(10))
