import { h, render } from "preact";
import "./app.css";
import { App } from "./app.js";
import { ASSETS_ID } from "./assets.js";

const assets = JSON.parse(document.getElementById(ASSETS_ID)?.textContent ?? "");
render(h(App, { assets }), document.body);
