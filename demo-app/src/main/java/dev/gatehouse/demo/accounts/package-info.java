/**
 * Registering, logging in and the administrator's view of accounts.
 */
@NullMarked
package dev.gatehouse.demo.accounts;

import org.jspecify.annotations.NullMarked;
