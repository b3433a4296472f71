package dev.gatehouse.demo.notes;

import java.time.Instant;

record Note(long id, String title, String text, Instant createdAt) {

}
