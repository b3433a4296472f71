import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import compression from "compression";
import cors from "cors";
import express from "express";
import rateLimit from "express-rate-limit";
import helmet from "helmet";
import morgan from "morgan";

const [port, logFile] = process.argv.slice(2);

const jsonLine = (tokens, req, res) =>
  JSON.stringify({
    time: tokens.date(req, res, "iso"),
    requestId: res.get("X-Request-Id"),
    method: req.method,
    path: req.originalUrl,
    status: res.statusCode,
    durationMs: Number(tokens["total-time"](req, res)),
    clientAddress: req.ip,
    userAgent: req.get("User-Agent"),
  });

express()
  .use((req, res, next) => {
    res.set("X-Request-Id", randomUUID());
    next();
  })
  .use(morgan(jsonLine, { stream: createWriteStream(logFile, { flags: "a" }) }))
  .use(helmet())
  .use(cors({ origin: ["https://app.example"] }))
  .use(rateLimit({ windowMs: 60_000, limit: 1e9, standardHeaders: "draft-8", legacyHeaders: false }))
  .use(express.json())
  .use(compression())
  .get("/api/notes/:id", (req, res) =>
    res.json({ id: Number(req.params.id), title: "Groceries", text: "Milk, bread and coffee", tags: ["home"] }),
  )
  .post("/api/notes", (req, res) => res.json({ id: 1, length: req.body.text.length }))
  .listen(Number(port), "127.0.0.1");
