import { h, render } from "preact";
import { App } from "./app.js";
import "./explorer.css";

render(h(App, {}), document.body);
