package brickyard;

import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.spark.sql.catalyst.analysis.NoSuchNamespaceException;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.catalog.CatalogExtension;
import org.apache.spark.sql.connector.catalog.Identifier;

/**
 * Lays catalogs out in Spark's session catalog, where the schema s of the catalog c is stored as c__s. A catalog exists
 * while its information_schema does. A schema that is stored under its bare name is shared: every catalog shows it.
 * catalog.py spells stored names in the same way.
 *
 * <p>Spark's Janino compiles this, so that users need no JDK. Janino knows neither lambdas nor generics.
 */
public class Metastore {
  private static final String MARKER = "__information_schema";

  private static CatalogExtension store() {
    return (CatalogExtension) SparkSession.active().sessionState().catalogManager().catalog("spark_catalog");
  }

  /** The session catalog takes only letters, digits and underscores, so any other name is stored in hexadecimal. */
  private static String encode(String name) {
    String part = name.toLowerCase(Locale.ROOT);
    if (part.matches("[a-z0-9]+(_[a-z0-9]+)*")) return part;
    return "_" + new BigInteger(1, part.getBytes(StandardCharsets.UTF_8)).toString(16);
  }

  private static String decode(String part) {
    if (!part.startsWith("_")) return part;
    byte[] bytes = new BigInteger("1" + part.substring(1), 16).toByteArray();
    return new String(bytes, 1, bytes.length - 1, StandardCharsets.UTF_8);
  }

  /** Spark's own default schema is always there, so it counts only while it holds a table. */
  private static boolean isStored(String schema) {
    String[] namespace = new String[] {schema};
    try {
      return schema.equals("default") ? !relationsIn(namespace).isEmpty() : store().namespaceExists(namespace);
    } catch (Exception dropped) {
      return false;
    }
  }

  /** The names of a stored schema's tables and views. Spark lists temporary views with them, under no schema. */
  static List relationsIn(String[] stored) throws NoSuchNamespaceException {
    List names = new ArrayList();
    for (Identifier relation : store().listTables(stored)) {
      if (relation.namespace().length > 0) names.add(relation.name());
    }
    return names;
  }

  /** A name that is stored already stays as it is, since Delta hands such names back to the current catalog. */
  public static String storedSchema(String catalog, String schema) {
    String bare = schema.toLowerCase(Locale.ROOT);
    return isStored(bare) ? bare : encode(catalog) + "__" + encode(schema);
  }

  /** Python can make an array only by several calls. */
  public static String[] namespace(String schema) {
    return new String[] {schema};
  }

  private static String[] storedSchemas() {
    try {
      String[][] namespaces = store().listNamespaces();
      String[] names = new String[namespaces.length];
      for (int index = 0; index < names.length; index++) names[index] = namespaces[index][0];
      return names;
    } catch (Exception unlisted) {
      throw new IllegalStateException(unlisted);
    }
  }

  /** Joined by dots, which no name holds. Python would make a call for each item of an array. */
  public static String catalogs() {
    Set names = new TreeSet();
    for (String stored : storedSchemas()) {
      if (stored.endsWith(MARKER)) names.add(decode(stored.substring(0, stored.length() - MARKER.length())));
    }
    return String.join(".", names);
  }

  private static boolean isShared(String stored) {
    int split = stored.indexOf("__");
    return isStored(stored) && (split < 0 || !isStored(stored.substring(0, split) + MARKER));
  }

  public static boolean hasSharedSchemas() {
    for (String stored : storedSchemas()) {
      if (isShared(stored)) return true;
    }
    return false;
  }

  public static String[] schemasOf(String catalog) {
    String prefix = encode(catalog) + "__";
    Set names = new TreeSet();
    for (String stored : storedSchemas()) {
      if (isShared(stored)) names.add(stored);
      else if (stored.startsWith(prefix)) names.add(decode(stored.substring(prefix.length())));
    }
    return (String[]) names.toArray(new String[0]);
  }

  /** Tasks that start together ask for the same catalogs. The marker comes last, so a kill leaves no half catalog. */
  public static synchronized boolean createCatalog(String catalog, Map properties) throws Exception {
    if (isStored(encode(catalog) + MARKER)) return false;
    String first = encode(catalog) + "__default";
    if (!isStored(first)) store().createNamespace(new String[] {first}, new java.util.HashMap());
    store().createNamespace(new String[] {encode(catalog) + MARKER}, properties);
    return true;
  }

  /** Shared schemas belong to no catalog, and stay. */
  public static synchronized void dropCatalog(String catalog) throws Exception {
    String marker = encode(catalog) + MARKER;
    for (String stored : storedSchemas()) {
      boolean isOwn = stored.startsWith(encode(catalog) + "__") && !stored.equals(marker);
      if (isOwn) store().dropNamespace(new String[] {stored}, true);
    }
    store().dropNamespace(new String[] {marker}, true);
  }
}
