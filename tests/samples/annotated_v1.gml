graph [
  node [
    id 0
    label "a"
    community 0
    bridgeness 0.0
    role "regular"
    memberships "{&#34;0&#34;: 1.0}"
    membership0 1.0
    membership1 0.0
  ]
  node [
    id 1
    label "b"
    community 0
    bridgeness 0.0
    role "regular"
    memberships "{&#34;0&#34;: 1.0}"
    membership0 1.0
    membership1 0.0
  ]
  node [
    id 2
    label "c"
    community 0
    bridgeness 0.5
    role "bridge"
    memberships "{&#34;0&#34;: 0.75, &#34;1&#34;: 0.25}"
    membership0 0.75
    membership1 0.25
  ]
  node [
    id 3
    label "d"
    community 1
    bridgeness 0.0
    role "regular"
    memberships "{&#34;1&#34;: 1.0}"
    membership0 0.0
    membership1 1.0
  ]
  edge [
    source 0
    target 1
  ]
  edge [
    source 1
    target 2
  ]
  edge [
    source 2
    target 3
  ]
]
