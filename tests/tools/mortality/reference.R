# Rscript reference.R > reference.json. Needs epitools and jsonlite. The deaths are invented.
library(epitools)
start <- c(0, 1, seq(5, 85, 5)); width <- c(1, 4, rep(5, 17)); mid <- start + width / 2
people <- rbind(round(width * 2100 * exp(-(mid / 82)^4)), round(width * 500 * exp(mid / 90 - (mid / 80)^5)))
wobble <- 1 + 0.15 * sin(outer(1:2, seq_along(mid)) * 1.7)
deaths <- round(people * wobble * outer(c(1, 1.4), 3e-5 * exp(mid / 10.4) + 3e-3 * (start == 0) + 1e-4))
rare <- c(0, 1, 0, 2, 1, 4, 3, 7, 6, 5)
old <- start >= 40; d <- deaths[1, ]; n <- people[1, ]; z <- qnorm(0.975)

fit <- function(row) lm(log(1e5 * deaths[row, old] / people[row, old]) ~ mid[old])
described <- function(m, limits) list(
  k = exp(c(coef(m)[1], limits[1, ])), tau = 1 / c(coef(m)[2], rev(limits[2, ])))
first <- fit(1); second <- fit(2); b <- coef(first)
poisson <- glm(rare ~ mid[old], poisson, offset = log(n[old] / 1e5), epsilon = 1e-12)
survival <- function(age) exp(-exp(b[1]) / 1e5 / b[2] * expm1(b[2] * age))
delta <- function(formula) {
  at <- deriv(formula, c("a", "b", "c", "d"), function(a, b, c, d) NULL)
  value <- do.call(at, as.list(unname(c(coef(first), coef(second))))); g <- attr(value, "gradient")
  variance <- g[1:2] %*% vcov(first) %*% g[1:2] + g[3:4] %*% vcov(second) %*% g[3:4]
  c(value) + c(0, -1, 1) * qt(0.975, first$df.residual) * sqrt(c(variance))
}

# The 1985 model population, its 0-4 split evenly.
model <- c(1636, 6544, 8338, 8497, 8655, 8814, 8972, 9130, 9289, 9400, 8651, 7616, 6581, 5546, 4511, 3476, 2441, 1406, 784)
byar <- function(x) c(x * (1 - 1 / (9 * x) - z / (3 * sqrt(x)))^3, (x + 1) * (1 - 1 / (9 * (x + 1)) + z / (3 * sqrt(x + 1)))^3)
adjusted <- ageadjust.direct(d, n, stdpop = model)[["adj.rate"]]
dobson <- adjusted + sqrt(sum((model / sum(model))^2 * d / n^2) / sum(d)) * (byar(sum(d)) - sum(d))
smr <- function(row) {
  found <- ageadjust.indirect(deaths[row, ], people[row, ], colSums(deaths), colSums(people))$sir
  c(found[["sir"]], byar(found[["observed"]]) / found[["exp"]])
}
young <- start >= 1 & start < 70; lost <- (model / sum(model[young]) * (70 - mid))[young]

# Chiang's table; its variance by differentiating life expectancy numerically.
lived <- ifelse(start == 0, 0.1, 0.5); m <- d / n; last <- length(m)
q <- (width * m / (1 + width * (1 - lived) * m))[-last]
expectancy <- function(x) {
  alive <- cumprod(c(1, 1 - x[-last])); gone <- -diff(alive)
  sum(width[-last] * (alive[-1] + lived[-last] * gone), alive[last] / x[last])
}
x <- c(q, m[last]); step <- diag(1e-6, last)
slopes <- apply(step, 1, function(h) (expectancy(x + h) - expectancy(x - h)) / 2e-6)
variances <- c(q^2 * (1 - q) / d[-last], m[last]^2 / d[last])

share <- prop.test(sum(rare), sum(d), correct = FALSE)
cat(jsonlite::toJSON(digits = 10, auto_unbox = TRUE, pretty = TRUE, lapply(list(
  start = start, people = people, deaths = deaths, rare = rare,
  least_squares = c(described(first, confint(first)), r_squared = summary(first)$r.squared),
  poisson = c(described(poisson, confint.default(poisson)), r_squared = 1 - poisson$deviance / poisson$null.deviance),
  life_under_curve = integrate(survival, 0, 200, rel.tol = 1e-10)$value,
  shift = delta(~ (a + b * 60 - c) / d - 60),
  crude = c(sum(d), byar(sum(d))) / sum(n), adjusted = c(adjusted, dobson), smr = rbind(smr(1), smr(2)),
  ypll = sum(lost * m[young]) + c(0, -1, 1) * z * sqrt(sum(lost^2 * (d / n^2)[young])),
  life_expectancy = expectancy(x) + c(0, -1, 1) * z * sqrt(sum(slopes^2 * variances)),
  share = c(share$estimate, share$conf.int),
  share_p = prop.test(sum(rare), sum(d), (sum(rare) + 40) / sum(deaths), correct = FALSE)$p.value
), function(value) if (is.list(value)) lapply(value, unname) else unname(value))))
