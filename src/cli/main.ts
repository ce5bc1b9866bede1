#!/usr/bin/env node
import { logAsProgram } from "../common/log.js";
import { dispatch } from "./dispatch.js";
import { exitQuietlyOnClosedPipe, reportFailure } from "./failure.js";
import { COMMAND_GROUPS } from "./command-groups.js";

logAsProgram();
exitQuietlyOnClosedPipe();
await dispatch(COMMAND_GROUPS, process.argv.slice(2)).catch(reportFailure);
