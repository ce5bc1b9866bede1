import { joinBytes } from "../../common/bytes.js";
import { sum } from "../../common/numbers.js";
import type { Feature } from "../../model/feature.js";
import type { Kind, Sample } from "../../model/sample.js";
import { demand, FormatError } from "../../store/format-error.js";
import { groupMessages, modelMessage, readKind, readPriors } from "../../store/sample-messages.js";
import { decodeMessage, encodeMessage } from "../../store/wire.js";
import type { PackedSample } from "./content.js";
import { MODEL_FILE_LIMITS } from "./envelope.js";
import { partsOf } from "./parts.js";

/** The parameters of priors that are positive, and the statistics that are never negative. */
const POSITIVE = /^(?:alpha|invBeta|kappa|sigmasq|nu|unit|shares)$/;
const NOT_NEGATIVE = /^(?:alphas|slopes|counts|sums|unseenAlpha|gamma|discount)$/;
/** Those that may be infinite. */
const BOUNDS = /^(?:low|high)$/;

export function packSample(sample: Sample, number: number): PackedSample {
  const kinds = sample.kinds.map((kind) => {
    const groups = Array.from(groupMessages(kind), (group) => encodeMessage("Group", group));
    return { groups: joinBytes(groups), lengths: Int32Array.from(groups, ({ length }) => length) };
  });
  return { number, model: joinBytes([encodeMessage("CrossCat", modelMessage(sample))]), kinds };
}

function checkNumbers(sample: Sample): void {
  for (const [key, part] of partsOf(sample)) {
    const numbers = typeof part === "number" ? [part] : part instanceof Float64Array ? part : [];
    const least = POSITIVE.test(key) ? Number.MIN_VALUE : NOT_NEGATIVE.test(key) ? 0 : -Infinity;
    const mayBeInfinite = BOUNDS.test(key);
    for (const number of numbers) {
      if (!(number >= least && (mayBeInfinite || Number.isFinite(number))))
        throw new FormatError(`a sample's ${key} is ${number}`);
    }
  }
  demand(
    sample.kinds.every(({ clustering }) => clustering.discount < 1),
    "a discount is 1 or more",
  );
}

/** A group has about as many statistics as its kind's priors have numbers. */
const statisticsPerGroup = (priors: Kind): number =>
  sum(Array.from(partsOf(priors), ([, part]) => (part instanceof Float64Array ? part.length : 1)));

export function unpackSamples(packed: PackedSample[], features: readonly Feature[]): Sample[] {
  const levels = sum(features.map(({ levelCount = 0 }) => levelCount));
  let statistics = 0;
  return packed.map(({ model, kinds }) => {
    demand(levels <= model.length, "a sample lacks some of the levels");
    const message = decodeMessage("CrossCat", model);
    const priors = readPriors(message, features);
    demand(kinds.length === priors.kinds.length, "a sample lacks the groups of a kind");
    const sample: Sample = {
      topology: priors.topology,
      kinds: kinds.map(({ groups, lengths }, kind) => {
        statistics += lengths.length * statisticsPerGroup(priors.kinds[kind]);
        demand(
          statistics <= MODEL_FILE_LIMITS.statistics,
          "its samples are beyond the limit of size",
        );
        let end = 0;
        const messages = Array.from(lengths, (length) => {
          demand(length > 0 && end + length <= groups.length, "a group is out of its place");
          return decodeMessage("Group", groups.subarray(end, (end += length)));
        });
        return readKind(message.kinds[kind], messages, features);
      }),
    };
    const sizes = new Set(sample.kinds.map(({ groupSizes }) => sum(groupSizes)));
    demand(sizes.size <= 1, "the kinds of a sample hold different rows");
    checkNumbers(sample);
    return sample;
  });
}
