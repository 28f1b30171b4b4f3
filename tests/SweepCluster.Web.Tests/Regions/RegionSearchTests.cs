using SweepCluster.Web.Dashboard;

namespace SweepCluster.Web.Tests.Regions;

public sealed class RegionSearchTests
{
    private static readonly string[] Regions =
    [
        "Ukraine", "Russia", "United Kingdom", "US", "Zürich", "Cote dIvoire", "Korea, South", "Nye, Nevada", "Cook, Minnesota",
        "Cook, Illinois", "Kings, New York", "New York", "St. Lucia", "Ward 10", "Ward 1", "東京都",
    ];

    [Theory]
    [InlineData("UK", "United Kingdom|Ukraine")]
    [InlineData("u.k.", "United Kingdom|Ukraine")]
    [InlineData("ＵＫ", "United Kingdom|Ukraine")]
    [InlineData("GBR", "United Kingdom")]
    [InlineData("Great Brit", "United Kingdom")]
    [InlineData("united_kingdom", "United Kingdom")]
    [InlineData("USA", "US")]
    [InlineData("the United States", "US")]
    [InlineData("Zurich", "Zürich")]
    [InlineData("Zu\u0308rich", "Zürich")]
    [InlineData("Côte d'Ivoire", "Cote dIvoire")]
    [InlineData("Ivory Coast", "Cote dIvoire")]
    [InlineData("South Korea", "Korea, South")]
    [InlineData("Saint Lucia", "St. Lucia")]
    [InlineData("cook", "Cook, Minnesota|Cook, Illinois")]
    [InlineData("Cook, MN", "Cook, Minnesota")]
    [InlineData("Cook, IL, USA", "Cook, Illinois")]
    [InlineData("NY", "New York|Kings, New York|Nye, Nevada")]
    [InlineData("ward 1", "Ward 1|Ward 10")]
    [InlineData("東京", "東京都")]
    [InlineData("Cook, TX", "")]
    [InlineData("Atlantis", "")]
    public void A_region_is_found_by_any_name_that_a_spec_may_give_it_and_the_closest_comes_first(string search, string found) =>
        Assert.Equal(found, string.Join('|', new RegionSearch(search).Among(Regions, name => name)));
}
