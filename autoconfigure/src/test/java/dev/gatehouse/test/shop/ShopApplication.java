package dev.gatehouse.test.shop;

import org.springframework.boot.autoconfigure.SpringBootApplication;

/**
 * The application of the examples in the docs, as a slice test finds it.
 */
@SpringBootApplication
class ShopApplication {

}
