// Limits as text, with the digits that the command prints. Strict limits are rounded outward.
"use strict";
const citables = {};

// direction: -1 rounds down, 1 up and 0 to nearest. The digits are the double's exact decimal expansion.
citables.significant = (value, digits, direction) => {
  if (direction === 0 || value === 0) return String(Number(value.toPrecision(digits)));
  const [mantissa, exponent] = value.toExponential(100).replace(".", "").split("e");
  const kept = BigInt(mantissa.slice(0, digits)) + (direction > 0 && /[1-9]/.test(mantissa.slice(digits)) ? 1n : 0n);
  return String(Number(`${kept}e${Number(exponent) - digits + 1}`));
};

citables.limits = (lower, upper, outward) => {
  const digits = upper > lower ? Math.min(15, Math.max(6, 3 + Math.ceil(Math.log10(upper / (upper - lower))))) : 6;
  return [citables.significant(lower, digits, outward ? -1 : 0), citables.significant(upper, digits, outward ? 1 : 0)];
};

// A coverage in per cent. A minimum is rounded down, but for the error of computing it, so that it claims no more than is so.
citables.share = (share, down) => `${((down ? Math.floor(1e4 * share + 1e-6) : Math.round(1e4 * share)) / 100).toFixed(2)}%`;

citables.percent = (level) => `${Number((100 * level).toPrecision(15))}%`;
