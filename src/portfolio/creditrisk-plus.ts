import { defaultCorrelation } from "../defaults/default-correlation.js";
import { cumulative, distinctBy, dot, maxBy, sum, sumBy, tabulate } from "../numerics/arrays.js";
import { industryKey } from "../pool/assets.js";
import { tailOf } from "../simulation/histogram.js";
import { commonUnit } from "../synthetic/loss-grid.js";
import { quote, refuse } from "../terms/problems.js";
import { runOf } from "../terms/provenance.js";
import { exact } from "../terms/results.js";
import { byEntity, entitiesOf } from "./entities.js";
import { type Exposures, meanLosses } from "./exposures.js";
import { exactly, type Losses, type Parts } from "./losses.js";

/** Obligors whose default rates share one gamma factor. */
interface Sector {
  readonly variance: number;
  /** The expected count of defaults, by their size in units. */
  readonly rates: Map<number, number>;
  el: number;
}

/** Levels that the distribution is worked out on, about. Time grows with their square. */
const LEVELS = 20_000;

/** Without stated volatilities, one sector takes the variance that the copula gives the pool's default rate. */
function variancesOf({ deal, pool, model, pds }: Exposures): { variances: number[]; sectorOf: number[] } {
  const stated = deal.kind === "portfolio" ? deal.sectorVolatility : undefined;
  if (stated === undefined) {
    const pd = dot(meanLosses(pool), pds) / sum(meanLosses(pool)) || 0;
    return {
      variances: [pd > 0 ? (defaultCorrelation(deal.model, model.copula, pd) * (1 - pd)) / pd : 0],
      sectorOf: pds.map(() => 0),
    };
  }
  const { firsts, indexOf } = distinctBy(
    pool.assets.map(({ industry = "" }) => industry),
    industryKey,
  );
  const volatility = (industry: string): number =>
    typeof stated === "number"
      ? stated
      : (Object.entries(stated).find(([name]) => industryKey(name) === industryKey(industry))?.[1] ??
        refuse(["sectorVolatility"], `no entry for the industry ${quote(industry)}; add one`));
  return { variances: firsts.map((industry) => volatility(industry) ** 2), sectorOf: indexOf };
}

/** `x` over `1 + v (mu - P(z))`, as power series. Every term is positive, so nothing cancels. */
function throughSector({ variance, rates }: Sector, series: Float64Array): Float64Array {
  const [steps, sizes] = [Int32Array.from(rates.keys()), Float64Array.from(rates.values())];
  const scale = 1 + variance * sum(sizes);
  const result = new Float64Array(series.length);
  for (let level = 0; level < series.length; level++) {
    let carried = 0;
    for (let k = 0; k < steps.length; k++) if (steps[k] <= level) carried += sizes[k] * result[level - steps[k]];
    result[level] = (series[level] + variance * carried) / scale;
  }
  return result;
}

/** From the series of `z G'(z) / G(z)` (Haaf, Reiß and Schoenmakers, 2004). It is rescaled as it goes, since the chance of no loss can underflow. */
function chancesOf(sectors: readonly Sector[], size: number): Float64Array {
  const slope = new Float64Array(size);
  let logScale = 0;
  for (const sector of sectors) {
    const [own, count] = [new Float64Array(size), sum(sector.rates.values())];
    for (const [step, rate] of sector.rates) if (step < size) own[step] = step * rate;
    throughSector(sector, own).forEach((term, level) => (slope[level] += term));
    logScale -= sector.variance > 0 ? Math.log1p(sector.variance * count) / sector.variance : count;
  }
  const chances = new Float64Array(size).fill(1, 0, 1);
  let level = 1;
  for (let mass = 1; level < size && Math.log(mass) + logScale < -1e-10; level++) {
    let next = 0;
    for (let k = 1; k <= level; k++) next += slope[k] * chances[level - k];
    mass += chances[level] = next / level;
    if (mass < 1e200) continue;
    for (let k = 0; k <= level; k++) chances[k] *= 1e-200;
    [mass, logScale] = [mass * 1e-200, logScale + Math.log(1e200)];
  }
  return chances.slice(0, level).map((chance) => Math.exp(Math.log(chance) + logScale));
}

/** CreditRisk+: Poisson defaults at mean recoveries, with a gamma factor for each sector. An obligor's assets default together. */
export function creditRiskPlus(exposures: Exposures, level: number, wantsParts: boolean): [Losses, Parts?] {
  const { pool, pds, deal } = exposures;
  const { variances, sectorOf } = variancesOf(exposures);
  const losses = meanLosses(pool);
  const sectors = variances.map((variance): Sector => ({ variance, rates: new Map(), el: 0 }));
  const obligors = pool.obligors.map(() => ({ loss: 0, el: 0, sector: 0 }));
  losses.forEach((loss, asset) => {
    const obligor = obligors[pool.obligorOf[asset]];
    [obligor.loss, obligor.el, obligor.sector] = [obligor.loss + loss, obligor.el + loss * pds[asset], sectorOf[asset]];
    sectors[sectorOf[asset]].el += loss * pds[asset];
  });
  const covariances = obligors.map(({ loss, sector }) => loss + sectors[sector].variance * sectors[sector].el);
  const [el, ul] = [dot(losses, pds), Math.sqrt(sumBy(obligors, (each, i) => each.el * covariances[i]))];
  const reach =
    el + 12 * ul + 16 * maxBy(sectors, (each) => each.variance * each.el) + 4 * maxBy(obligors, ({ loss }) => loss) ||
    1;
  const unit =
    commonUnit(
      obligors.map(({ loss }) => loss),
      reach / (2 * LEVELS),
    ) ?? reach / LEVELS;
  /** A loss between two levels is split over them, keeping its mean: each level, and the obligor's rate of defaults there. */
  const bandsOf = ({ loss, el: own }: (typeof obligors)[number]): number[][] => {
    const step = Math.floor(loss / unit + 1e-9);
    return [
      [step, step + 1 - loss / unit],
      [step + 1, loss / unit - step],
    ]
      .filter(([size, share]) => size > 0 && share > 1e-9)
      .map(([size, share]) => [size, (share * own) / loss]);
  };
  for (const obligor of obligors) {
    const { rates } = sectors[obligor.sector];
    for (const [step, rate] of bandsOf(obligor)) rates.set(step, (rates.get(step) ?? 0) + rate);
  }
  const chances = chancesOf(sectors, Math.ceil(reach / unit) + 1);
  // One last atom holds whatever lies beyond, at its mean.
  const [values, beyond] = [tabulate(chances.length, (k) => k * unit), Math.max(1 - sum(chances), 1e-300)];
  const last = beyond > 1e-9 ? (el - dot(values, chances)) / beyond : chances.length * unit;
  const atoms = { values: [...values, last], probabilities: [...chances, beyond] };
  const found = {
    el: exact(el),
    ul: exact(ul),
    distribution: exactly(atoms),
    run: runOf(deal, { method: "analytic", paths: 0 }),
  };
  if (!wantsParts) return [found];

  // Given that an obligor defaults, its sector's gamma shape is greater by one.
  const cut = Math.min(Math.round(tailOf(atoms, level).quantile / unit), chances.length - 1);
  const below = chances.subarray(0, cut + 1);
  const given = sectors.map((sector) => throughSector(sector, below));
  const reached = given.map((each) => cumulative([...each]));
  const inTail = (sum(below) - level) / chances[cut];
  const share = (perUnit: (obligor: number) => number): number[] => {
    const factors = tabulate(obligors.length, perUnit);
    return byEntity(
      entitiesOf(pool),
      losses.map((loss, asset) => loss * pds[asset] * factors[pool.obligorOf[asset]]),
    );
  };
  const overBands = (chance: (sector: number, left: number) => number): number[] =>
    share(
      (i) =>
        sumBy(bandsOf(obligors[i]), ([step, rate]) => step * unit * rate * chance(obligors[i].sector, cut - step)) /
        (obligors[i].el || 1),
    );
  const atCut = (sector: number, left: number): number => given[sector][left] ?? 0;
  return [
    found,
    {
      el: share(() => 1),
      ul: share((i) => covariances[i]),
      var: overBands(atCut),
      es: overBands((sector, left) => 1 - (reached[sector][left] ?? 0) + inTail * atCut(sector, left)),
    },
  ];
}
