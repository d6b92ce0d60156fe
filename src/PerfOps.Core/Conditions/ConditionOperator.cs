namespace PerfOps.Conditions;

/// <summary>What a condition asks of its subject. The first four can be negated.</summary>
internal enum ConditionOperator
{
    Exists,
    Contains,
    Matches,
    Equal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,

    /// <summary>Equal as JSON, as <c>ExpectJson</c> asks.</summary>
    SameJson,
}
