import java.io.File;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;

/**
 * Runs many Java programs in one JVM. Each line of the file holds, between tabs, a file for stdout, a class path, a
 * main class and its arguments. Terrier keeps its properties in static fields, so each gets a class loader of its own.
 */
public class Commands {
  public static void main(String[] args) throws Exception {
    for (String line : Files.readAllLines(Path.of(args[0]))) {
      String[] words = line.split("\t");
      var jars = new ArrayList<URL>();
      for (String jar : words[1].split(File.pathSeparator)) jars.add(new File(jar).toURI().toURL());
      var loader = new URLClassLoader(jars.toArray(new URL[0]), ClassLoader.getPlatformClassLoader());
      Thread.currentThread().setContextClassLoader(loader);
      try (var out = new PrintStream(words[0])) {
        System.setOut(out);
        Object arguments = Arrays.copyOfRange(words, 3, words.length);
        loader.loadClass(words[2]).getMethod("main", String[].class).invoke(null, arguments);
      }
    }
    System.exit(0);
  }
}
