using SweepCluster.Cluster.Hosting;

namespace SweepCluster.Cluster.Tests.Settings;

public sealed class DatabaseTests
{
    private const string Secret = "hunter2";

    [Theory]
    [InlineData("host=db dbname=sweep user=me password=hunter2", "db:5432/sweep", "hunter2")]
    [InlineData("  password = 'it\\'s a hunter2'\thost = db port=6543 dbname=sweep\n", "db:6543/sweep", "it's a hunter2")]
    [InlineData("host=db dbname=sweep password=hunter2;x=y://z", "db:5432/sweep", "hunter2;x=y://z")]
    [InlineData("host=a,b port=1,2 dbname=sweep password=hunter2\\ x", "a:1,b:2/sweep", "hunter2 x")]
    [InlineData("hostaddr=::1 dbname=sweep password=hunter2", "[::1]:5432/sweep", "hunter2")]
    [InlineData("Host=db;Database=sweep;User Id=me;Password=a hunter2=", "db:5432/sweep", "a hunter2=")]
    [InlineData("Server=a:1, b; Port=2; Database=sweep; Pwd='hunter2;'", "a:1,b:2/sweep", "hunter2;")]
    [InlineData("postgres://me:hunter2%40%2F=@db/sweep", "db:5432/sweep", "hunter2@/=")]
    [InlineData("postgresql://me:hunter2@a:1,[::1]:2,c/sweep?target_session_attrs=read-write", "a:1,[::1]:2,c:5432/sweep", "hunter2")]
    [InlineData("postgres://me@db/sweep?gssencmode=disable&password=hunter2@&sslrootcert=system", "db:5432/sweep", "hunter2@")]
    [InlineData("postgres://me:hunter2@%2Frun%2Fpostgresql/sweep", "/run/postgresql:5432/sweep", "hunter2")]
    [InlineData("postgres://me%40tenant:hunter2@my_db/sweep?options=-c%20search_path%3Dx", "my_db:5432/sweep", "hunter2")]
    public void Each_form_gives_its_servers_and_password_and_shows_only_the_servers(string text, string shown, string password)
    {
        var database = Database.Parse(text);

        Assert.Equal($"PostgreSQL at {shown}", database.ToString());
        Assert.Equal(password, database.Postgres!.PasswordFor(database.Postgres.Servers[0]));
    }

    [Theory]
    [InlineData("host=db dbname=sweep;password=hunter2", "run into it")]
    [InlineData("host=db,password=hunter2", "run into it")]
    [InlineData("Host=db;Database=sweep Password=hunter2", "run into it")]
    [InlineData("host=db dbname= password=hunter2", "run into it")]
    [InlineData("postgres://db/sweep&password=hunter2", "run into it")]
    [InlineData("host=db password=my hunter2", "should look like")]
    [InlineData("host=db password='hunter2", "should look like")]
    [InlineData("hots=db pasword=hunter2", "should look like")]
    [InlineData("pwd=hunter2", "has no host")]
    [InlineData("me:hunter2@db/sweep", "should look like")]
    [InlineData("postgres:/me:hunter2@db/sweep", "should look like")]
    [InlineData("jdbc:postgresql://db/sweep?password=hunter2", "should look like")]
    [InlineData("postgres://me:a@hunter2@db/sweep", "%40")]
    [InlineData("postgres://me:123/hunter2@db/sweep", "%2F")]
    [InlineData("postgres://me:hunter2/sweep", "should look like")]
    [InlineData("host=db port=hunter2", "port should be a number")]
    [InlineData("host=a,b,c port=1,2 password=hunter2", "one for each")]
    [InlineData("host=db sslmode=hunter2", "sslmode has a bad value")]
    [InlineData("host=a,b target_session_attrs=standby password=hunter2", "read-write or primary")]
    public void A_malformed_form_is_refused_without_its_secret(string text, string reason)
    {
        var refusal = Assert.Throws<FormatException>(() => Database.Parse(text));

        Assert.Contains(reason, refusal.Message);
        Assert.DoesNotContain(Secret, refusal.ToString());
    }

    [Theory]
    [InlineData("sweeps.db")]
    [InlineData("run=3/my sweeps.db")]
    [InlineData("/data/me@lab/postgres.db")]
    [InlineData(@"C:\Users\me@lab\sweeps.db")]
    public void The_name_of_a_file_stays_a_file(string text) => Assert.Equal(Path.GetFullPath(text), Database.Parse(text).SqlitePath);

    [Fact]
    public void Of_several_hosts_one_that_takes_writes_is_chosen() => Assert.Equal(
        "read-write", Database.Parse("postgres://a,b/sweep").Postgres!.Settings.TargetSessionAttributes);

    [Theory]
    [InlineData("host=db port=5432 dbname=sweep user=me password=hunter2 sslmode=require")]
    [InlineData("password='hunter2' host=db dbname=sweep")]
    [InlineData("Host=db;Database=sweep;Username=me;Password=hunter2;Port=5432")]
    [InlineData("postgres://me:hunter2@db:5432/sweep?sslmode=require")]
    [InlineData("postgres://me@a,b/sweep?application_name=x&password=hunter2")]
    public void No_slip_of_one_character_brings_the_secret_into_anything_that_is_shown(string text)
    {
        var secret = text.IndexOf(Secret, StringComparison.Ordinal);
        var slips =
            from at in Enumerable.Range(0, text.Length + 1)
            from removed in Enumerable.Range(0, at < text.Length ? 2 : 1)
            where at + removed <= secret || at >= secret + Secret.Length
            from added in " ;,&?=:/@#'\"\\%[\nx".Select(letter => $"{letter}").Append("")
            select text[..at] + added + text[(at + removed)..];

        var leaks = slips.Where(slip => Shown(slip).Contains(Secret, StringComparison.Ordinal)).ToList();

        Assert.True(leaks.Count == 0, string.Join('\n', leaks));
    }

    /// <summary>The refusal, or else the description with every setting but the login, which no error repeats.</summary>
    private static string Shown(string text)
    {
        try
        {
            var database = Database.Parse(text);
            var settings = database.Postgres?.Settings;
            settings?.Username = null;

            // A database that is not named is called after the user.
            settings?.Database = null;
            return $"{database} {settings}";
        }
        catch (FormatException refusal)
        {
            return refusal.ToString();
        }
    }
}
