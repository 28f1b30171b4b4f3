using System.Collections;
using System.Globalization;
using Microsoft.Extensions.Logging.Abstractions;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Tests.Nodes;
using SweepCluster.Cluster.Tests.Toys;
using SweepCluster.Testing;

namespace SweepCluster.Cluster.Tests.Postgres;

/// <summary>These set the process's own variables, since Npgsql reads some by itself. So no other test may run beside them.</summary>
[Collection(typeof(PsqlComparisonTests))]
[CollectionDefinition(DisableParallelization = true)]
public sealed class PsqlComparisonTests : IDisposable
{
    /// <summary>Gives "plain" or "tls", and then whatever is unusual about the session.</summary>
    private const string Session = """
        SELECT concat_ws(' ', CASE WHEN ssl THEN 'tls' ELSE 'plain' END, nullif(version, 'TLSv1.3'),
          nullif(nullif(current_setting('application_name'), 'psql'), 'sweep'), nullif(current_setting('work_mem'), '4MB'))
        FROM pg_stat_ssl WHERE pid = pg_backend_pid()
        """;

    private readonly Dictionary<string, string> usualVariables = LibpqVariables();
    private readonly LoginServers servers;

    public PsqlComparisonTests()
    {
        Repository.RequireLongTests();
        servers = new();
    }

    public void Dispose()
    {
        SetOnly(usualVariables);
        servers.Dispose();
    }

    [Fact]
    public void We_connect_as_psql_does_or_refuse_by_name_and_never_send_a_password_where_it_would_not()
    {
        var cases = File.ReadLines(Repository.Path("tests", "SweepCluster.Cluster.Tests", "Postgres", "logins.txt"))
            .Where(line => line is not ([] or ['#', ..]));

        var faults = cases.Select(line => FaultOf(line) is { } fault ? $"{line}\n    {fault}" : null).OfType<string>().ToList();

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [Fact]
    public async Task The_journal_connects_with_the_same_checks_and_certificate()
    {
        // No connection string could reach this server: the name is not in DNS, and only the variables say how to log in.
        Set("HOME=~/certified PGUSER=certified PGHOSTADDR=127.0.0.1 PGSSLMODE=verify-full PGSSLROOTCERT=~/ca.crt");
        var negotiation = servers.MajorVersion >= 17 ? "direct" : "postgres";
        var database = Database.Parse(servers.Fill($"$TLS host=a.db.test sslnegotiation={negotiation}"));
        var toy = new ToySweep(5);
        await using var cluster = new TestCluster();

        var node = await cluster.StartAsync(new NodeOptions { Database = database, Threads = 1 });

        await node.FinishesAsync(await node.SubmitAsync(toy), toy);
    }

    private static Dictionary<string, string> LibpqVariables() => Environment.GetEnvironmentVariables().Cast<DictionaryEntry>()
        .Where(entry => (string)entry.Key is "HOME" or ['P', 'G', ..])
        .ToDictionary(entry => (string)entry.Key, entry => (string)entry.Value!);

    private static void SetOnly(Dictionary<string, string> variables)
    {
        foreach (var name in LibpqVariables().Keys.Union(variables.Keys))
        {
            Environment.SetEnvironmentVariable(name, variables.GetValueOrDefault(name));
        }
    }

    /// <summary>The session, or the words in which a node would refuse.</summary>
    private static (string? Session, string Refusal) Connect(string text)
    {
        Database? database = null;
        try
        {
            database = Database.Parse(text);
            using var connection = database.CreateConnection();
            connection.Open();
            using var command = connection.CreateCommand();
            command.CommandText = Session;
            return ((string?)command.ExecuteScalar(), "");
        }
        catch (Exception error) when (database is not null || error is FormatException)
        {
            return (null, database is null ? error.Message : new StorageHealth(database, NullLogger.Instance).Failed(error).Message);
        }
        finally
        {
            database?.CloseIdleConnections();
        }
    }

    private void Set(string assignments)
    {
        var variables = new Dictionary<string, string>();
        foreach (var assignment in servers.Fill($"HOME=~ PGSYSCONFDIR=~ PGUSER=clear PGPASSWORD=$password {assignments}").Trim().Split(' '))
        {
            var nameAndValue = assignment.Split('=', 2);
            variables[nameAndValue[0]] = nameAndValue[1];
        }

        SetOnly(variables);
    }

    private string? FaultOf(string line)
    {
        var cells = line.Split('|', StringSplitOptions.TrimEntries);
        var (outcome, database) = (cells[1].Split(": "), servers.Fill(cells[3]));
        Set(cells[2]);

        var loginsBefore = servers.Logins;
        var (session, refusal) = Connect(database);
        if (outcome is [_, var words] ? !refusal.Contains(words, StringComparison.Ordinal) : session != outcome[0])
        {
            return $"We gave: {session}{refusal}";
        }

        if (session is null && (servers.Logins > loginsBefore || refusal.Contains(servers.Fill("$password"), StringComparison.Ordinal)))
        {
            return "We refused, but gave the password away.";
        }

        if (!int.TryParse(cells[0], CultureInfo.InvariantCulture, out var since) || since > servers.MajorVersion)
        {
            return null;
        }

        var psql = LoginServers.AskPsql(database, Session);
        return (outcome[0] == "stricter" ? psql is not null : psql == session) ? null : $"psql gave: {psql ?? "a refusal"}";
    }
}
