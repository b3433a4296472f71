package dev.gatehouse.demo.accounts;

record Account(String name, String role) {

}
