package dev.gatehouse.test.shop;

record Tenant(String id) {

}
