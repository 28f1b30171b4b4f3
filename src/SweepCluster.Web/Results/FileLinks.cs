using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Security;

namespace SweepCluster.Web.Results;

/// <summary>
/// Addresses at which a browser can open a sweep's files. A link cannot send the token, so where one is needed the address holds a
/// pass: a signature that lets its holder read the files of one sweep, for an hour or two, from any coordinator node.
/// </summary>
internal sealed class FileLinks(ApiToken? token, TimeProvider clock)
{
    public const string Root = "dashboard/links";

    private const int HourSeconds = 3_600;

    public bool NeedPasses => token is not null;

    /// <summary>The folder of the sweep's files, from the dashboard's own address. It stays the same within an hour.</summary>
    public string FolderOf(string id)
    {
        var expiry = ((clock.GetUtcNow().ToUnixTimeSeconds() / HourSeconds) + 2) * HourSeconds;
        return token is null ? $"{SweepRoutes.Root}sweeps/{id}/files" : $"{Root}/{Pass(id, expiry)}/{id}/files";
    }

    public bool Admits(string pass, string id) =>
        long.TryParse(pass.Split('-')[0], NumberStyles.None, CultureInfo.InvariantCulture, out var expiry)
        && expiry > clock.GetUtcNow().ToUnixTimeSeconds()
        && CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(pass), Encoding.UTF8.GetBytes(Pass(id, expiry)));

    private string Pass(string id, long expiry)
    {
        var signature = HMACSHA256.HashData(Encoding.UTF8.GetBytes(token!.Secret), Encoding.UTF8.GetBytes($"files {id} {expiry}"));
        return $"{expiry}-{Convert.ToHexStringLower(signature)}";
    }
}
