#!/usr/bin/env node
import { markAsProgram } from "../common/program.js";
import { guardingInputs } from "../store/ownership/named-files.js";
import { COMMAND_GROUPS } from "./command-groups.js";
import { dispatch } from "./dispatch.js";
import { exitQuietlyOnClosedPipe, reportFailure } from "./failure.js";

markAsProgram();
exitQuietlyOnClosedPipe();
void guardingInputs(() => dispatch(COMMAND_GROUPS, process.argv.slice(2))).catch(reportFailure);
