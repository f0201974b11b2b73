package brickyard;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.catalyst.TableIdentifier;
import org.apache.spark.sql.catalyst.analysis.*;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.catalyst.catalog.SessionCatalog;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.catalog.*;
import org.apache.spark.sql.connector.catalog.functions.UnboundFunction;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.delta.catalog.DeltaCatalog;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import scala.Option;

/**
 * One catalog of the three-level namespace. Delta Lake manages tables only in Spark's session catalog, so each call
 * goes there, under the name that Metastore gives to the schema.
 *
 * <p>Spark's Janino compiles this, so that users need no JDK. Janino knows neither lambdas nor generics.
 */
public class UnityCatalog implements StagingTableCatalog, RelationCatalog, SupportsNamespaces, FunctionCatalog {
  private String name;
  private CatalogManager catalogs;
  private DeltaCatalog store;
  private SessionCatalog viewStore;

  public void initialize(String name, CaseInsensitiveStringMap options) {
    this.name = name.toLowerCase(Locale.ROOT);
    catalogs = SparkSession.active().sessionState().catalogManager();
    store = (DeltaCatalog) catalogs.catalog("spark_catalog");
    viewStore = SparkSession.active().sessionState().catalog();
  }

  public String name() {
    return name;
  }

  public String[] defaultNamespace() {
    return new String[] {"default"};
  }

  public Set capabilities() {
    return store.capabilities();
  }

  // Stored names

  /** Spark reads "a.t" as the catalog a, where there is one. Databricks reads it as the schema a. */
  private String[] stored(String[] namespace) {
    if (namespace.length == 0) return new String[] {Metastore.storedSchema(catalogs.currentCatalog().name(), name)};
    if (namespace.length == 1) return new String[] {Metastore.storedSchema(name, namespace[0])};
    throw new IllegalArgumentException("[NO_SUCH_CATALOG_EXCEPTION] Catalog '" + namespace[0] + "' was not found.");
  }

  private Identifier stored(Identifier table) {
    boolean isPath = table.name().contains("/");
    return isPath ? table : Identifier.of(stored(table.namespace()), table.name());
  }

  /** A catalog that does not exist reaches the current one as the first part of a schema. */
  private static boolean isInUnknownCatalog(Identifier name) {
    return name.namespace().length > 1;
  }

  private static Identifier[] within(String[] namespace, Identifier[] found) {
    Identifier[] renamed = new Identifier[found.length];
    for (int index = 0; index < found.length; index++) renamed[index] = Identifier.of(namespace, found[index].name());
    return renamed;
  }

  // Schemas

  public String[][] listNamespaces() throws NoSuchNamespaceException {
    String[] schemas = Metastore.schemasOf(name);
    String[][] namespaces = new String[schemas.length][];
    for (int index = 0; index < schemas.length; index++) namespaces[index] = new String[] {schemas[index]};
    return namespaces;
  }

  public String[][] listNamespaces(String[] parent) throws NoSuchNamespaceException {
    return parent.length == 0 ? listNamespaces() : store.listNamespaces(stored(parent));
  }

  public Map loadNamespaceMetadata(String[] namespace) throws NoSuchNamespaceException {
    if (namespace.length > 1) throw new NoSuchNamespaceException(namespace);
    return store.loadNamespaceMetadata(stored(namespace));
  }

  public void createNamespace(String[] namespace, Map properties) throws NamespaceAlreadyExistsException {
    store.createNamespace(stored(namespace), properties);
  }

  public void alterNamespace(String[] namespace, NamespaceChange[] changes) throws NoSuchNamespaceException {
    store.alterNamespace(stored(namespace), changes);
  }

  public boolean dropNamespace(String[] namespace, boolean cascade)
      throws NoSuchNamespaceException, NonEmptyNamespaceException {
    return store.dropNamespace(stored(namespace), cascade);
  }

  // Tables

  public Relation loadRelation(Identifier relation) throws NoSuchTableException {
    if (isInUnknownCatalog(relation)) throw new NoSuchTableException(relation);
    Table table = store.loadTable(stored(relation));
    boolean isView = table instanceof V1Table && ((V1Table) table).v1Table().viewText().isDefined();
    if (isView) return new V1View(((V1Table) table).v1Table());
    return table;
  }

  public Identifier[] listTables(String[] namespace) throws NoSuchNamespaceException {
    return list(namespace, false);
  }

  private Identifier[] list(String[] namespace, boolean views) throws NoSuchNamespaceException {
    List found = new ArrayList();
    for (Object name : Metastore.relationsIn(stored(namespace))) {
      Identifier relation = Identifier.of(namespace, (String) name);
      if (viewExists(relation) == views) found.add(relation);
    }
    return (Identifier[]) found.toArray(new Identifier[0]);
  }

  public boolean tableExists(Identifier table) {
    return !isInUnknownCatalog(table) && store.tableExists(stored(table)) && !viewExists(table);
  }

  public Table loadTable(Identifier table) throws NoSuchTableException {
    if (isInUnknownCatalog(table) || viewExists(table)) throw new NoSuchTableException(table);
    return store.loadTable(stored(table));
  }

  public Table loadTable(Identifier table, String version) throws NoSuchTableException {
    return store.loadTable(stored(table), version);
  }

  public Table loadTable(Identifier table, long timestamp) throws NoSuchTableException {
    return store.loadTable(stored(table), timestamp);
  }

  public Table createTable(Identifier table, Column[] columns, Transform[] partitions, Map properties)
      throws TableAlreadyExistsException, NoSuchNamespaceException {
    return store.createTable(stored(table), columns, partitions, properties);
  }

  public Table createTableLike(Identifier table, TableInfo info, Table source)
      throws TableAlreadyExistsException, NoSuchNamespaceException {
    return store.createTableLike(stored(table), info, source);
  }

  public StagedTable stageCreate(Identifier table, Column[] columns, Transform[] partitions, Map properties)
      throws TableAlreadyExistsException, NoSuchNamespaceException {
    return store.stageCreate(stored(table), columns, partitions, properties);
  }

  public StagedTable stageReplace(Identifier table, Column[] columns, Transform[] partitions, Map properties)
      throws NoSuchNamespaceException, NoSuchTableException {
    return store.stageReplace(stored(table), columns, partitions, properties);
  }

  public StagedTable stageCreateOrReplace(Identifier table, Column[] columns, Transform[] partitions, Map properties)
      throws NoSuchNamespaceException {
    return store.stageCreateOrReplace(stored(table), columns, partitions, properties);
  }

  public Table alterTable(Identifier table, TableChange[] changes) throws NoSuchTableException {
    return store.alterTable(stored(table), changes);
  }

  public boolean dropTable(Identifier table) {
    return !viewExists(table) && store.dropTable(stored(table));
  }

  public void renameTable(Identifier from, Identifier to) throws NoSuchTableException, TableAlreadyExistsException {
    store.renameTable(stored(from), stored(renamed(from, to)));
  }

  /** Spark hands on the new name as it was written: with no schema, or with this catalog in front. */
  private Identifier renamed(Identifier from, Identifier to) {
    String[] namespace = to.namespace();
    if (namespace.length == 0) return Identifier.of(from.namespace(), to.name());
    boolean hasCatalog = namespace.length == 2 && namespace[0].equalsIgnoreCase(name);
    return hasCatalog ? Identifier.of(new String[] {namespace[1]}, to.name()) : to;
  }

  // Views

  private TableIdentifier storedView(Identifier view) {
    return new TableIdentifier(view.name(), Option.apply(stored(view.namespace())[0]));
  }

  private CatalogTable definition(Identifier view, View content) {
    return V1Table.toCatalogTable(store, stored(view), content);
  }

  public Identifier[] listViews(String[] namespace) throws NoSuchNamespaceException {
    return list(namespace, true);
  }

  public boolean viewExists(Identifier view) {
    if (isInUnknownCatalog(view)) return false;
    return viewStore.tableExists(storedView(view)) && storedDefinition(view).viewText().isDefined();
  }

  private CatalogTable storedDefinition(Identifier view) {
    try {
      return viewStore.getTableMetadata(storedView(view));
    } catch (Exception dropped) {
      throw new IllegalStateException(dropped);
    }
  }

  public View loadView(Identifier view) throws NoSuchViewException {
    if (!viewExists(view)) throw new NoSuchViewException(view);
    return new V1View(storedDefinition(view));
  }

  public View createView(Identifier view, View content) throws ViewAlreadyExistsException {
    if (store.tableExists(stored(view))) throw new ViewAlreadyExistsException(view);
    viewStore.createTable(definition(view, content), false, false);
    return content;
  }

  public View replaceView(Identifier view, View content) throws NoSuchViewException {
    if (!viewExists(view)) throw new NoSuchViewException(view);
    viewStore.alterTable(definition(view, content));
    return content;
  }

  public boolean dropView(Identifier view) {
    if (!viewExists(view)) return false;
    viewStore.dropTable(storedView(view), false, false);
    return true;
  }

  public void renameView(Identifier from, Identifier to) {
    viewStore.renameTable(storedView(from), storedView(renamed(from, to)));
  }

  // Functions

  public Identifier[] listFunctions(String[] namespace) throws NoSuchNamespaceException {
    return within(namespace, store.listFunctions(stored(namespace)));
  }

  public UnboundFunction loadFunction(Identifier function) throws NoSuchFunctionException {
    if (isInUnknownCatalog(function)) throw new NoSuchFunctionException(function);
    return store.loadFunction(stored(function));
  }
}
