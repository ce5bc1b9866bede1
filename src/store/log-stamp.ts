import type { LogMessage } from "./messages.js";

/** The time and this process's use of resources, with which every log message begins. */
export function logStamp(): Omit<LogMessage, "args"> {
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  return {
    timestampUsec: Date.now() * 1000,
    rusage: {
      maxResidentSizeKb: maxRSS,
      userTimeSec: userCPUTime / 1e6,
      sysTimeSec: systemCPUTime / 1e6,
    },
  };
}
